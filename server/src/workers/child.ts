import { type ChildProcess, fork } from "node:child_process";
import { getPriority, setPriority } from "node:os";
import type { Writable } from "node:stream";
import { fileURLToPath } from "node:url";
import { PlinthError } from "../errors.js";
import { type Limits, timeLimitExceeded } from "../limits.js";
import type { Log } from "../log.js";
import { FILES_PIPE, setFilesAside } from "./files-aside.js";
import type { MemoryBudget } from "./memory-budget.js";
import type { FromChild, ToChild } from "./protocol.js";

/** A new child takes about this long to start, so an abandoned job gets as long to end by itself. */
const ABANDONED_GRACE_MS = 200;
const LOWEST_PRIORITY = 19;
/** V8, Node, libvips and its codecs each have their own words for it, and no code. */
const NO_MEMORY = /alloc|(out of|insufficient|not enough) memory/i;

export interface Job {
  name: string;
  input: unknown;
  resolve(output: unknown): void;
  reject(error: unknown): void;
}

export interface ChildOptions {
  entry: URL;
  limits: Limits;
  memory: MemoryBudget;
  /** How far below the server's its priority is. */
  niceness: number;
  log: Log;
}

/** One child process, and the job that it is running. */
export class Child {
  job: Job | undefined;
  alive = true;
  readonly exited: Promise<void>;
  private readonly process: ChildProcess;
  /** If the child is gone, its exit tells so. */
  private readonly files: Writable | undefined;
  private timer: NodeJS.Timeout | undefined;
  private msLeft = 0;
  private clockStartedAt = 0;
  private graceTimer: NodeJS.Timeout | undefined;
  private releaseMemory: (() => void) | undefined;
  /** The end of its standard error, for the log if it crashes. */
  private lastOutput = "";

  constructor(
    private readonly options: ChildOptions,
    /** Called when it has become free, or has died. */
    private readonly onFree: () => void,
  ) {
    this.process = fork(options.entry, [JSON.stringify(options.limits), String(process.pid)], {
      serialization: "advanced",
      stdio: ["ignore", "ignore", "pipe", "ipc", "pipe"],
      // For text/fonts/face-cache.ts.
      execArgv: ["--expose-gc"],
      env: childEnvironment(),
    });
    this.files = (this.process.stdio?.[FILES_PIPE] as Writable | undefined)?.on("error", () => {});
    this.lowerPriority();
    options.log.debug({ worker: this.process.pid }, "worker started");
    this.process.stderr?.on("data", (text) => {
      this.lastOutput = (this.lastOutput + text).slice(-2000);
    });
    this.process.on("message", (message: FromChild) => this.alive && this.receive(message));
    this.exited = new Promise<string>((resolve) => {
      this.process.on("exit", (code, signal) => resolve(signal ?? `exit code ${code}`));
      this.process.on("error", (error) => resolve(error.message));
    }).then((cause) => this.died(cause));
  }

  run(job: Job): void {
    this.job = job;
    this.msLeft = this.options.limits.job_seconds * 1000;
    this.startClock();
    const { rest, gaps, files } = setFilesAside(job.input);
    this.send({ kind: "job", name: job.name, input: rest, gaps });
    for (const file of files) this.files?.write(file);
  }

  /** Nobody waits for the job any more. */
  abandon(): void {
    this.graceTimer = setTimeout(() => this.kill(), ABANDONED_GRACE_MS);
  }

  /** The only way to stop an encoder. */
  kill(): void {
    this.alive = false;
    this.process.kill("SIGKILL");
  }

  /** So that logins and the database get the cores first. At once, as on Linux only threads started later inherit it. */
  private lowerPriority(): void {
    const { pid } = this.process;
    try {
      if (pid) setPriority(pid, Math.min(getPriority() + this.options.niceness, LOWEST_PRIORITY));
    } catch (err) {
      this.options.log.warn({ err, worker: pid }, "a worker's priority could not be lowered");
    }
  }

  private receive(message: FromChild): void {
    if (message.kind === "reserve") {
      // Waiting for memory is not the job's own time.
      clearTimeout(this.timer);
      this.msLeft -= performance.now() - this.clockStartedAt;
      this.releaseMemory?.();
      this.releaseMemory = this.options.memory.claim(message.bytes, () => {
        this.startClock();
        this.send({ kind: "granted" });
      });
      return;
    }
    if (message.kind === "failed" && NO_MEMORY.test(String(message.error))) {
      // It goes as if it had crashed, since few libraries are sound after that. Its exit fails the job.
      this.options.log.error({ worker: this.process.pid, err: message.error }, "worker ran out of memory");
      this.kill();
      return;
    }
    if (message.kind === "done") this.job?.resolve(message.output);
    else if (message.kind === "failed") this.job?.reject(message.error);
    else this.job?.reject(new PlinthError(message.reason, message.message, message.metadata));
    this.free();
  }

  private died(cause: string): void {
    if (this.alive) this.options.log.error({ worker: this.process.pid, cause, output: this.lastOutput }, "worker died");
    this.kill();
    this.job?.reject(new PlinthError("WORKER_FAILED", "the process that did this work died, and has been replaced"));
    this.free();
  }

  private free(): void {
    clearTimeout(this.timer);
    clearTimeout(this.graceTimer);
    this.releaseMemory?.();
    this.releaseMemory = undefined;
    this.job = undefined;
    this.onFree();
  }

  private startClock(): void {
    const seconds = this.options.limits.job_seconds;
    this.clockStartedAt = performance.now();
    this.timer = setTimeout(
      () => {
        this.job?.reject(timeLimitExceeded("job_seconds", seconds, "the work"));
        this.kill();
      },
      Math.max(this.msLeft, 0),
    );
  }

  /** If the child is gone, its exit tells so. */
  private send(message: ToChild): void {
    this.process.send?.(message, () => {});
  }
}

/** A child decodes strangers' files, so it gets none of the server's secrets. */
function childEnvironment(): NodeJS.ProcessEnv {
  const kept = /^(PATH|HOME|TE?MP|TMPDIR|SYSTEMROOT|LD_LIBRARY_PATH|LD_PRELOAD|NODE_OPTIONS)$/i;
  return {
    ...Object.fromEntries(Object.entries(process.env).filter(([name]) => kept.test(name))),
    // Without these, glibc keeps hundreds of megabytes that libvips has freed.
    MALLOC_ARENA_MAX: "2",
    MALLOC_MMAP_THRESHOLD_: "131072",
    FONTCONFIG_FILE: fileURLToPath(new URL("../../assets/fonts.conf", import.meta.url)),
  };
}
