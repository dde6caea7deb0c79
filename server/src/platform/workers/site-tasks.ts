// The types of tasks whose requests name things that a site has stored.

export type SiteTasks = Record<string, (request: never, tools: never) => Promise<unknown>>;

/** The caller for whom a task runs. A call's context can be passed as one. */
export interface TaskOwner {
  caller: { site: { id: number }; scopes: ReadonlySet<string> };
  signal: AbortSignal;
}

/** Runs a task of a table with the fonts and images that its request names. */
export type SiteRunner<Table extends SiteTasks> = <Name extends keyof Table & string>(
  lane: "quick" | "heavy",
  name: Name,
  request: Parameters<Table[Name]>[0],
  owner: TaskOwner,
) => ReturnType<Table[Name]>;
