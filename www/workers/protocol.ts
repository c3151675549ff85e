// The messages between the pool and a worker. Jobs, news and replies are Rust's: see src/workbench/job.rs.

/** First the compiled code, which all workers share; then one job at a time. */
export type Order = { code: WebAssembly.Module } | { job: unknown };

export type Message =
  /** The worker holds the lock of this name for as long as it lives. */
  | { kind: "ready"; lock: string | undefined }
  | { kind: "news"; news: unknown }
  /** The job has ended, and the worker's memory has grown to `bytes`. */
  | { kind: "reply"; reply: unknown; bytes: number }
  | { kind: "fault"; cause: string };
