import { spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync, readFileSync } from "node:fs";
import { createInterface } from "node:readline";
import { MAIN } from "../../test/support/server-process.mjs";
import { until } from "./wait.mjs";

const START_MS = 120_000;
const ORPHAN_MS = 5000;
const KEPT_LINES = 15;

/** Returns a process's parent, or undefined once the process has ended. */
export function parentOf(pid) {
  try {
    const [state, parent] = readFileSync(`/proc/${pid}/stat`, "utf8").split(") ").at(-1).split(" ");
    return state === "Z" ? undefined : Number(parent);
  } catch {
    return undefined;
  }
}

export const childrenOf = (pid) =>
  readdirSync("/proc")
    .map(Number)
    .filter((other) => other && parentOf(other) === pid);

/** Runs `plinth serve`, which can be killed at any moment and started again with the same settings. */
export class Server {
  /** Holds the last unexpected lines of the server's standard error. */
  errorLines = [];
  isServing = false;
  /** This is how long the last completed start took. */
  startMs = 2000;
  #child;
  #exited;

  constructor(settings) {
    const inherited = Object.entries(process.env).filter(([name]) => !name.startsWith("PLINTH_"));
    this.env = { ...Object.fromEntries(inherited), ...settings };
  }

  get pid() {
    return this.#child.pid;
  }

  get isAlive() {
    return this.#child?.exitCode === null && !this.#child.signalCode;
  }

  start() {
    const began = performance.now();
    this.isServing = false;
    this.#child = spawn(process.execPath, [MAIN, "serve"], { env: this.env });
    this.#exited = once(this.#child, "close");
    createInterface({ input: this.#child.stdout }).on("line", (line) => {
      if (!line.includes("is serving")) return;
      this.isServing = true;
      this.startMs = performance.now() - began;
    });
    createInterface({ input: this.#child.stderr }).on("line", (line) => {
      const isExpected = /STORAGE_UNAVAILABLE|WORKER_FAILED|"job failed"|"worker died"/.test(line);
      if (!isExpected) this.errorLines = [...this.errorLines, line.slice(0, 1000)].slice(-KEPT_LINES);
    });
  }

  async serving() {
    await until(() => this.isServing || !this.isAlive, START_MS);
    this.expectAlive();
    if (!this.isServing) throw new Error("the server did not start");
  }

  expectAlive() {
    if (!this.isAlive) throw new Error(`the server ended by itself: ${this.#child.signalCode ?? this.#child.exitCode}`);
  }

  async stop() {
    this.#child.kill("SIGTERM");
    const [code] = await this.#exited;
    if (code !== 0) throw new Error(`the server did not stop cleanly: ${code}`);
  }

  /** Kills the server, and then kills and returns the workers that have outlived it. */
  async kill() {
    if (!this.isAlive) return [];
    const workers = childrenOf(this.pid);
    this.#child.kill("SIGKILL");
    await this.#exited;
    await until(() => !workers.some(parentOf), ORPHAN_MS);
    const orphans = workers.filter(parentOf);
    for (const pid of orphans) process.kill(pid, "SIGKILL");
    return orphans;
  }
}
