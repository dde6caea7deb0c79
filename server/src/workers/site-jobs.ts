// Jobs whose requests name things that a site has stored.
import type { Context } from "../rpc/context.js";

export type SiteJobs = Record<string, (request: never, tools: never) => Promise<unknown>>;

/** Runs a job of a table with the fonts and pictures that its request names. */
export type SiteRunner<Table extends SiteJobs> = <Name extends keyof Table & string>(
  lane: "quick" | "heavy",
  name: Name,
  request: Parameters<Table[Name]>[0],
  context: Context,
) => ReturnType<Table[Name]>;
