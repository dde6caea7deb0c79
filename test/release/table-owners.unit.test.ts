import { expect, test } from "vitest";
import { brokenTableRules } from "../../scripts/imports/tables.mjs";

const problemsWith = (file, code) => brokenTableRules(new Map([[file, code]]));

test.each([
  ["sql`select key from objects`", "reads the table objects, which belongs to services/object-store"],
  ["sql`from mail m left join accounts a on true`", "reads the table accounts"],
  ["sql`SELECT FROM unnest(array[1, 2]) wanted (id, n), changes c`", "reads the table changes"],
  ["sql`delete from mail using sessions`", "reads the table sessions"],
  ['prepared("name", `update fonts set weight = 1`)', "writes the table fonts"],
  ['const text = "insert into templates values (1)"', "writes the table templates"],
  ['tx.selectFrom("accounts as a")', "reads the table accounts"],
  ['tx.selectFrom(["mail", "accounts"])', "reads the table accounts"],
  ['tx.selectFrom("mail").innerJoin("api_keys", "a", "b")', "reads the table api_keys"],
  ['deleteInSlices(tx, "changes", condition)', "writes the table changes"],
  ['sealedColumn({ table: "user_types" })', "writes the table user_types"],
  ["sql`delete from sites`", "writes the table sites"],
  ['tx.updateTable("sites")', "writes the table sites"],
])("the mail service may not say %s", (code, problem) => {
  expect(problemsWith("services/mail/a.ts", code)).toEqual([expect.stringContaining(problem)]);
});

test.each([
  "sql`update mail set state = 1 from mail other`",
  "sql`select from mail join sites on true`",
  "sql`select id, images, 'from objects' from mail order by id, fonts`",
  'throw new Error("cannot attach data from images")',
])("the mail service may say %s", (code) => {
  expect(problemsWith("services/mail/a.ts", code)).toEqual([]);
});

test("an exception holds only for its file and its tables", () => {
  const code = "sql`update loose_files set size = 0 from objects`";
  expect(problemsWith("services/sites/delete-site.ts", code)).toEqual([expect.stringContaining("objects")]);
  expect(problemsWith("services/sites/sites.ts", code)).toHaveLength(2);
});

test("a migration may name any table, and each that it creates needs an owner", () => {
  const code = "const statements = `create unlogged table widgets as select from objects, mail`";
  expect(problemsWith("platform/db/migrations/999-a.ts", code)).toEqual([
    expect.stringContaining("creates the table widgets, which has no owner"),
  ]);
});
