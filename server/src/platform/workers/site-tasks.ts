// The types by which the main process runs tasks for a site.

export type SiteTasks = Record<string, (request: never, tools: never) => Promise<unknown>>;

/** The caller for whom a task runs. A call's context can be passed as one. */
export interface TaskOwner {
  caller: { site: { id: number }; scopes: ReadonlySet<string> };
  signal: AbortSignal;
  /** Answers what the task asks. If it fails, so does the task. */
  answer?(question: unknown): Promise<unknown>;
}

/** Runs a task of a table in one of the lanes. */
export type SiteRunner<Table extends SiteTasks> = <Name extends keyof Table & string>(
  lane: "quick" | "heavy" | "idle",
  name: Name,
  request: Parameters<Table[Name]>[0],
  owner: TaskOwner,
) => ReturnType<Table[Name]>;
