import { type ChildProcess, fork } from "node:child_process";
import { getPriority, setPriority } from "node:os";
import { createInterface } from "node:readline";
import type { Readable, Writable } from "node:stream";
import { fileURLToPath } from "node:url";
import { overloaded, PlinthError } from "../../api/errors.js";
import { limitExceeded, timeLimitExceeded } from "../../api/limits.js";
import type { Log } from "../telemetry/log.js";
import { extractBuffers, FILES_PIPE } from "./buffer-pipe.js";
import type { MemoryAccount, MemoryBudget, Overrun } from "./memory-budget.js";
import { MEMORY_PIPE } from "./monitor.js";
import type { FromChild, TaskSettings, ToChild } from "./protocol.js";
import { ResidentMemory } from "./resident-memory.js";

/** A new child takes about this long to start, so an abandoned task gets as long to end by itself. */
const ABANDONED_GRACE_MS = 200;
const LOWEST_PRIORITY = 19;
/** V8, Node, libvips and its codecs each have their own message for a lack of memory, and no error code. */
const NO_MEMORY = /alloc|(out of|insufficient|not enough) memory/i;

/** The task was stopped because of the memory that it and others used together. It should be run again, exclusively. */
export class Evicted extends Error {}

export interface Task {
  name: string;
  input: unknown;
  /** Whether it waits for the whole memory budget before it starts. */
  isExclusive: boolean;
  answer(question: unknown): Promise<unknown>;
  resolve(output: unknown): void;
  reject(error: unknown): void;
}

export interface ChildOptions {
  entry: URL;
  settings: TaskSettings;
  memory: MemoryBudget;
  /** A child that has grown by more is replaced after its task, since WebAssembly's memory never shrinks. */
  maxRetainedBytes: number;
  /** How far a child's priority is below the server's. */
  niceness: number;
  /** An idle child's task fails with OVERLOADED when another task needs its memory. */
  isIdle?: boolean;
  log: Log;
}

/** One child process, and the task that it is running. */
export class Child {
  task: Task | undefined;
  alive = true;
  readonly exited: Promise<void>;
  private readonly process: ChildProcess;
  /** Write errors are ignored here and in `send`, because the child's exit reports the failure. */
  private readonly files: Writable | undefined;
  private timer: NodeJS.Timeout | undefined;
  private msLeft = 0;
  private clockStartedAt = 0;
  private graceTimer: NodeJS.Timeout | undefined;
  private account: MemoryAccount | undefined;
  private readonly resident = new ResidentMemory();
  /** The end of the child's standard error, which is logged if it crashes. */
  private lastOutput = "";

  constructor(
    private readonly options: ChildOptions,
    /** Is called when the child has become free, or has died. */
    private readonly onFree: () => void,
  ) {
    this.process = fork(options.entry, [JSON.stringify(options.settings), String(process.pid)], {
      serialization: "advanced",
      stdio: ["ignore", "ignore", "pipe", "ipc", "pipe", "pipe"],
      // graphics/text/fonts/face-cache.ts calls the garbage collector.
      execArgv: ["--expose-gc"],
      env: childEnvironment(),
    });
    this.files = (this.process.stdio?.[FILES_PIPE] as Writable | undefined)?.on("error", () => {});
    const reports = this.process.stdio?.at(MEMORY_PIPE) as Readable | undefined;
    if (reports) {
      createInterface({ input: reports })
        .on("error", () => {})
        .on("line", (line) => {
          const growth = this.resident.record(Number(line));
          if (this.alive) this.account?.measure(growth);
        });
    }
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

  run(task: Task): void {
    this.task = task;
    this.msLeft = this.options.settings.limits.job_seconds * 1000;
    this.resident.beginTask();
    this.account = this.options.memory.open((overrun) => this.stopFor(overrun), {
      isExclusive: task.isExclusive,
      isIdle: this.options.isIdle,
    });
    if (task.isExclusive) this.account.reserve(0, () => this.begin(task));
    else this.begin(task);
  }

  /** Kills the child unless its task ends soon, as nobody waits for the result any more. */
  abandon(): void {
    this.graceTimer = setTimeout(() => this.kill(), ABANDONED_GRACE_MS);
  }

  /** Killing the process is the only way to stop an encoder. */
  kill(): void {
    this.alive = false;
    this.process.kill("SIGKILL");
  }

  private begin({ name, input }: Task): void {
    this.startClock();
    const { rest, refs, files } = extractBuffers(input);
    this.send({ kind: "task", name, input: rest, refs });
    for (const file of files) this.files?.write(file);
  }

  private stopFor(overrun: Overrun): void {
    if (overrun.kind === "preempted") {
      this.kill();
      this.task?.reject(overloaded("other tasks need the memory"));
      return;
    }
    this.options.log.warn(
      { worker: this.process.pid, task: this.task?.name, overrun },
      "worker passed the memory budget",
    );
    this.kill();
    this.task?.reject(
      overrun.kind === "alone"
        ? limitExceeded("worker_memory_bytes", overrun.allowed, overrun.used, "the work's memory in bytes so far")
        : new Evicted(),
    );
  }

  /**
   * Lets logins and the database get the cores first. It is done at once, as on Linux only threads that start later
   * inherit it.
   */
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
      // The wait for memory does not count against the task's time limit.
      clearTimeout(this.timer);
      this.msLeft -= performance.now() - this.clockStartedAt;
      this.account?.reserve(message.bytes, () => {
        this.startClock();
        this.send({ kind: "granted" });
      });
      return;
    }
    if (message.kind === "ask") {
      const { task } = this;
      task?.answer(message.question).then(
        (answer) => this.send({ kind: "answer", id: message.id, answer }),
        (error) => {
          task.reject(error);
          if (this.task === task) this.kill();
        },
      );
      return;
    }
    if (message.kind === "failed" && NO_MEMORY.test(String(message.error))) {
      // The child is treated as crashed, since few libraries are sound after that. Its exit fails the task.
      this.options.log.error({ worker: this.process.pid, err: message.error }, "worker ran out of memory");
      this.kill();
      return;
    }
    if (message.kind === "done") this.task?.resolve(message.output);
    else if (message.kind === "failed") this.task?.reject(message.error);
    else this.task?.reject(new PlinthError(message.reason, message.message, message.metadata));
    if (this.resident.retained > this.options.maxRetainedBytes) this.kill();
    else this.free();
  }

  private died(cause: string): void {
    if (this.alive) this.options.log.error({ worker: this.process.pid, cause, output: this.lastOutput }, "worker died");
    this.kill();
    this.task?.reject(new PlinthError("WORKER_FAILED", "the process that did this work died, and has been replaced"));
    this.free();
  }

  private free(): void {
    clearTimeout(this.timer);
    clearTimeout(this.graceTimer);
    this.account?.close();
    this.account = undefined;
    this.task = undefined;
    this.onFree();
  }

  private startClock(): void {
    const seconds = this.options.settings.limits.job_seconds;
    this.clockStartedAt = performance.now();
    this.timer = setTimeout(
      () => {
        this.task?.reject(timeLimitExceeded("job_seconds", seconds, "the work"));
        this.kill();
      },
      Math.max(this.msLeft, 0),
    );
  }

  private send(message: ToChild): void {
    this.process.send?.(message, () => {});
  }
}

/** A child decodes strangers' files, so it gets none of the server's secrets. */
function childEnvironment(): NodeJS.ProcessEnv {
  const allowed = /^(PATH|HOME|TE?MP|TMPDIR|SYSTEMROOT|LD_LIBRARY_PATH|LD_PRELOAD|NODE_OPTIONS)$/i;
  return {
    ...Object.fromEntries(Object.entries(process.env).filter(([name]) => allowed.test(name))),
    // By default, glibc keeps hundreds of megabytes that libvips has freed. With these it keeps only enough for the next
    // small image, which would otherwise take a page fault for every 4 KiB.
    MALLOC_ARENA_MAX: "2",
    MALLOC_MMAP_THRESHOLD_: String(4 * 2 ** 20),
    MALLOC_TRIM_THRESHOLD_: String(32 * 2 ** 20),
    FONTCONFIG_FILE: fileURLToPath(new URL("../../../assets/fonts.conf", import.meta.url)),
  };
}
