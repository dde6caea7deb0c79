import type { Reason } from "../../api/errors.js";
import type { Limits } from "../../api/limits.js";
import type { Gap } from "./files-aside.js";

/** The settings that a child process is started with. */
export interface TaskSettings {
  limits: Limits;
  refusesHeic: boolean;
}

export interface TaskContext extends TaskSettings {
  /** Waits until the job may use so much memory. Call it before the work; a later call replaces the claim. */
  reserveMemory(bytes: number): Promise<void>;
}

/** What a child process can do, by name. Inputs and outputs cross as structured clones. */
export type Tasks = Record<string, (input: never, context: TaskContext) => Promise<unknown>>;

export type ToChild = { kind: "job"; name: string; input: unknown; gaps: Gap[] } | { kind: "granted" };

export type FromChild =
  | { kind: "reserve"; bytes: number }
  | { kind: "done"; output: unknown }
  | { kind: "refused"; reason: Reason; message: string; metadata: Record<string, string> }
  | { kind: "failed"; error: unknown };
