import type { Reason } from "../../api/errors.js";
import type { Limits } from "../../api/limits.js";
import type { BufferRef } from "./buffer-pipe.js";

/** The settings that a child process is started with. */
export interface TaskSettings {
  limits: Limits;
  refusesHeic: boolean;
}

export interface TaskContext extends TaskSettings {
  /** Waits until the task may use so much memory. Call it before the work; a later call replaces the reservation. */
  reserveMemory(bytes: number): Promise<void>;
  /** Asks the task's owner, in the main process, for something that the task could not be given in advance. */
  ask(question: unknown): Promise<unknown>;
}

/** The tasks that a child process can run, by name. Inputs and outputs are passed as structured clones. */
export type Tasks = Record<string, (input: never, context: TaskContext) => Promise<unknown>>;

export type ToChild =
  | { kind: "task"; name: string; input: unknown; refs: BufferRef[] }
  | { kind: "granted" }
  | { kind: "answer"; id: number; answer: unknown };

export type FromChild =
  | { kind: "reserve"; bytes: number }
  | { kind: "ask"; id: number; question: unknown }
  | { kind: "done"; output: unknown }
  | { kind: "refused"; reason: Reason; message: string; metadata: Record<string, string> }
  | { kind: "failed"; error: unknown };
