import { expect, test } from "vitest";
import { withAnn } from "../../support/identity.ts";
import { newStorage, ownServer, refused } from "../../support/plinth.ts";
import { query } from "../../support/postgres.mjs";
import { fieldsAt, ids, where } from "../../support/store.ts";
import { open } from "./support.ts";

const ODD_DEFAULTS = {
  datestyle: "SQL, DMY",
  intervalstyle: "sql_standard",
  timezone: "Asia/Kathmandu",
  bytea_output: "escape",
  extra_float_digits: "-10",
  client_encoding: "LATIN1",
  standard_conforming_strings: "off",
  array_nulls: "off",
  transform_null_equals: "on",
  quote_all_identifiers: "on",
  gin_fuzzy_search_limit: "1",
  session_replication_role: "replica",
  default_transaction_isolation: "serializable",
  exit_on_error: "on",
  lock_timeout: "1ms",
  statement_timeout: "1h",
};

async function oddStorage() {
  const storage = await newStorage();
  const url = storage.PLINTH_DATABASE_URL;
  const alter = ([name, value]) => `alter database ${new URL(url).pathname.slice(1)} set ${name} = '${value}'`;
  await query(url, Object.entries(ODD_DEFAULTS).map(alter).join(";"));
  return storage;
}

test("a database's own defaults change nothing for callers", async () => {
  const storage = await oddStorage();
  const [one, two] = await Promise.all([ownServer(storage), ownServer(storage)]);
  const { site, store, logIn, levelOf } = await withAnn({}, { address: one.address });
  expect(await levelOf(await logIn())).toBe("VERIFIED");

  const fields = { text: "back\\slash's 日本", share: 0.1234567890123456 };
  const { object } = await store.putObject({ path: "/A/1", fields });
  expect(Math.abs(object.createTime - Date.now())).toBeLessThan(600_000);
  expect(await fieldsAt(store, "/A/1")).toEqual(fields);
  expect(await ids(store, { collection: "/A", filter: where("text = :text", fields) })).toEqual(["1"]);
  await site.content.saveDraft({ name: "title", text: fields.text });

  // Two replicas wait for each other's locks.
  const paths = Array.from({ length: 40 }, (_, n) => `/B/${n}`);
  await Promise.all(paths.map((path, n) => (n % 2 ? one : two).root.objectStore.putObject({ path })));
  expect(await ids(one.root.objectStore, { collection: "/B" })).toHaveLength(40);

  // Foreign keys are triggers, which a replica's role turns off.
  await one.root.sites.deleteSite({ name: site.site });
  await refused(store.getObject({ path: "/A/1" }), "NOT_FOUND");
});

test("a session has none of them", async () => {
  const { database, run } = await open((await oddStorage()).PLINTH_DATABASE_URL);
  const kept = [];
  for (const [name, value] of Object.entries(ODD_DEFAULTS)) {
    kept.push(...(await run(`select '${name}' as name where current_setting('${name}') = '${value}'`)));
  }
  await database.close();
  expect(kept).toEqual([]);
});
