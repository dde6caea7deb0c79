// Jobs whose requests name things that a site has stored.

export type SiteTasks = Record<string, (request: never, tools: never) => Promise<unknown>>;

/** For whom a job runs. A call's context is one. */
export interface TaskOwner {
  caller: { site: { id: number }; scopes: ReadonlySet<string> };
  signal: AbortSignal;
}

/** Runs a job of a table with the fonts and pictures that its request names. */
export type SiteRunner<Table extends SiteTasks> = <Name extends keyof Table & string>(
  lane: "quick" | "heavy",
  name: Name,
  request: Parameters<Table[Name]>[0],
  owner: TaskOwner,
) => ReturnType<Table[Name]>;
