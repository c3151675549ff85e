// A pool of workers. A busy worker reads no messages, so stopping one means ending it, and one is kept warm.

import type { Message, Order } from "../workers/protocol";

/** Background jobs leave a core for the page and for its main analysis. */
const BACKGROUND_WORKERS = Math.min(Math.max(navigator.hardwareConcurrency - 1, 1), 6);
const MOST_WORKERS = BACKGROUND_WORKERS + 4;
const RESTING_WORKERS = 2;
const REST_AFTER_MILLISECONDS = 10_000;
/** A job that nobody waits for may run this long, as most end sooner than a new worker would start. */
const GRACE_MILLISECONDS = 150;
/** WebAssembly's memory never shrinks, so a worker that has grown past this is replaced. */
const RETIREMENT_BYTES = 96 << 20;

export interface Task {
  /** Nothing more is heard of the job. */
  cancel(): void;
}

interface Entry {
  job: unknown;
  urgent: boolean;
  cancelled: boolean;
  hear(news: unknown): void;
  end(reply: unknown, fault?: string): void;
}

interface Member {
  worker: Worker;
  ready: boolean;
  entry?: Entry;
}

const members = new Set<Member>();
const queue = new Set<Entry>();
/** The first worker compiles it for all. */
let code: WebAssembly.Module | undefined;
let restTimer: number | undefined;

/** Starts the first worker while the page's own code is still loading. */
export function warmUp(): void {
  spawn();
}

/** Runs a job. Urgent jobs go first, and never wait for the others. */
export function submit(job: unknown, urgent: boolean, hear: Entry["hear"], end: Entry["end"]): Task {
  const entry = { job, urgent, cancelled: false, hear, end };
  queue.add(entry);
  assign();
  return { cancel: () => cancel(entry) };
}

function cancel(entry: Entry): void {
  entry.cancelled = true;
  queue.delete(entry);
  const member = [...members].find((member) => member.entry === entry);
  if (!member) return;
  setTimeout(() => {
    if (member.entry !== entry) return;
    retire(member);
    assign();
  }, GRACE_MILLISECONDS);
}

function assign(): void {
  for (const member of members) {
    const entry = member.ready && !member.entry ? nextEntry() : undefined;
    if (!entry) continue;
    queue.delete(entry);
    member.entry = entry;
    member.worker.postMessage({ job: entry.job } satisfies Order);
  }
  if (members.size < MOST_WORKERS && [...members].every((member) => member.entry)) spawn();
  clearTimeout(restTimer);
  restTimer = setTimeout(rest, REST_AFTER_MILLISECONDS);
}

function nextEntry(): Entry | undefined {
  const waiting = [...queue];
  const background = [...members].filter(({ entry }) => entry && !entry.urgent).length;
  return waiting.find((entry) => entry.urgent) ?? (background < BACKGROUND_WORKERS ? waiting[0] : undefined);
}

function rest(): void {
  [...members].filter((member) => !member.entry).slice(RESTING_WORKERS).forEach(retire);
}

function spawn(): void {
  const worker = new Worker(new URL("worker.js", import.meta.url), { type: "module" });
  const member: Member = { worker, ready: false };
  members.add(member);
  worker.onmessage = ({ data }: MessageEvent<Message>) => receive(member, data);
  worker.onerror = (event) => {
    event.preventDefault();
    fail(member, event.message || "its script did not load");
  };
  worker.postMessage({ code } satisfies Order);
}

function receive(member: Member, message: Message): void {
  const { entry } = member;
  switch (message.kind) {
    case "ready":
      member.ready = true;
      code = message.code;
      if (message.lock) void navigator.locks.request(message.lock, () => fail(member, "the browser ended it"));
      return assign();
    case "news":
      if (entry && !entry.cancelled) entry.hear(message.news);
      return;
    case "reply":
      member.entry = undefined;
      if (message.bytes > RETIREMENT_BYTES) retire(member);
      if (entry && !entry.cancelled) entry.end(message.reply);
      return assign();
    case "fault":
      return fail(member, message.cause);
  }
}

function fail(member: Member, cause: string): void {
  if (!members.has(member)) return;
  const { entry, ready } = member;
  retire(member);
  if (entry && !entry.cancelled) entry.end(undefined, `the worker crashed or ran out of memory (${cause})`);
  if (ready) return assign();
  // Starting another at once would fail the same way for ever. The next job tries again.
  if (members.size > 0) return;
  const waiting = [...queue];
  queue.clear();
  for (const entry of waiting) if (!entry.cancelled) entry.end(undefined, `no worker could start (${cause})`);
}

function retire(member: Member): void {
  members.delete(member);
  member.entry = undefined;
  member.worker.onmessage = null;
  member.worker.terminate();
}
