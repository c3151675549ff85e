// The messages between the pool and a worker. Jobs, news and replies are Rust's: see src/workbench/job.rs.

/** First the compiled code, if an earlier worker has made it; then one job at a time. */
export type Order = { code: WebAssembly.Module | undefined } | { job: unknown };

export type Message =
  /** The worker holds the lock of this name for as long as it lives. */
  | { kind: "ready"; lock: string | undefined; code: WebAssembly.Module }
  | { kind: "news"; news: unknown }
  /** The job has ended, and the worker's memory has grown to `bytes`. */
  | { kind: "reply"; reply: unknown; bytes: number }
  | { kind: "fault"; cause: string };
