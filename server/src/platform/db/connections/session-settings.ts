import type pg from "pg";

/** A server, a database or a role can give each of these another default, so every session sets them. */
const SETTINGS = {
  // The driver's parsers, and backups, read values in these forms.
  datestyle: "ISO, YMD",
  intervalstyle: "postgres",
  timezone: "UTC",
  bytea_output: "hex",
  extra_float_digits: "1",
  // These change what a statement means, or which rows it finds.
  standard_conforming_strings: "on",
  array_nulls: "on",
  transform_null_equals: "off",
  quote_all_identifiers: "off",
  gin_fuzzy_search_limit: "0",
  session_replication_role: "origin",
  // A writer takes a lock, and must then see what the lock's last holder committed.
  default_transaction_isolation: "read committed",
  // An expected error must not end the session, and Plinth has time limits of its own.
  exit_on_error: "off",
  lock_timeout: "0",
  idle_session_timeout: "0",
  transaction_timeout: "0",
  // Every query has an index to use, and a prepared plan made while a table was tiny would go on scanning it as it
  // grows. Compiling a filter, or starting parallel workers, takes longer than most searches.
  enable_seqscan: "off",
  jit: "off",
  max_parallel_workers_per_gather: "0",
};

/**
 * Applies the settings by a statement, as a pooler refuses them as startup parameters. A setting is skipped if this version of
 * PostgreSQL lacks it, or if it has the value already: only a superuser may set some of them.
 */
export async function applySessionSettings(client: pg.ClientBase, extra: Record<string, string> = {}): Promise<void> {
  await client.query(
    "select set_config(key, value, false) from json_each_text($1) where current_setting(key, true) <> value",
    [JSON.stringify({ ...SETTINGS, ...extra })],
  );
}
