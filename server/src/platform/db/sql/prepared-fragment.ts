import type { LocalSettings } from "../connections/statement-cache.js";
import type { Sql } from "../database.js";
import type { Fragment } from "./fragments.js";

/** Runs a statement that was built at run time as a prepared one, outside a transaction and under its own settings. */
export async function runPrepared<Row>(sql: Sql, statement: Fragment, settings: LocalSettings): Promise<Row[]> {
  const compiled = statement.compile(sql);
  return (await sql.executeQuery({ ...compiled, parameters: [...compiled.parameters, settings] })).rows as Row[];
}
