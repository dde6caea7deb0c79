import { parse } from "csv-parse/sync";
import fc from "fast-check";
import { expect, test } from "vitest";
import { newWorkspace } from "../support/cli.ts";

const TRICKY = [
  ...["", " ", "007", "1.234", "1,5", "-5", "1e3", "true", "TRUE", "null", "[1]", "{", "'", "'a", "''", '"', '"a,\n'],
  ...[
    "=1+1",
    "+49 30",
    "-x",
    "@a",
    "\t=1",
    "\r=1",
    " =1",
    "＝1",
    "＋1",
    "－1",
    "＠a",
    "a;b",
    "a|b",
    "x\r\ny",
    "a\u2028",
  ],
  ...["2024-01-02", "01/02/2024", "2024-01-02T03:04:05.6+01:00", "#path", "#id", "id", "n/a", "Total", "e\u0301"],
  ...["\ufeffa", "a  b", "constructor", "path", "fields", "sep=;", "a;=f(1)", "b\n@f(1)", "```"],
];
const text = fc
  .oneof(
    fc.constantFrom(...TRICKY),
    fc.array(fc.constantFrom(...TRICKY), { maxLength: 3 }).map((parts) => parts.join("")),
    fc.string({ unit: "binary", maxLength: 5 }),
  )
  .filter((value) => !value.includes("\0"));
const number = fc
  .oneof(
    fc.double({ noNaN: true, noDefaultInfinity: true }),
    fc.maxSafeInteger(),
    fc.integer({ min: -99_999, max: 99_999 }).map((thousandths) => thousandths / 1000),
  )
  .map((value) => value || 0);
const scalar = fc.oneof(text, text, number, fc.boolean(), fc.constant(null));
const value = fc.oneof(scalar, scalar, fc.array(scalar, { maxLength: 2 }), fc.record({ inner: scalar }));
const dates = fc.constantFrom("2024-01-02", "1999-12-31T23:59:59", "2024-01-02T03:04:05.6+01:00");
/** Each column draws from one kind, so that pure columns occur as well as mixed ones. */
const rows = fc
  .uniqueArray(fc.tuple(text, fc.constantFrom(text, number, dates, value)), {
    selector: ([name]) => name,
    maxLength: 12,
  })
  .chain((columns) => fc.array(fc.record(Object.fromEntries(columns), { requiredKeys: [] }), { maxLength: 4 }));
const styles = ["jsonl", "csv", "csv --decimal comma", "csv --delimiter tab", "csv --decimal comma --delimiter comma"];

test("an export comes back exactly, and none of its cells is a formula", async () => {
  const [from, to] = [await newWorkspace(), await newWorkspace()];
  let run = 0;
  const property = fc.asyncProperty(rows, fc.constantFrom(...styles), async (all, style) => {
    const path = `/C${run++}`;
    const writes = all.map((fields, at) => ({
      kind: { $case: "put", value: { path: at % 2 ? `${path}/${at - 1} /Kids/=k,` : `${path}/${at} `, fields } },
    }));
    if (writes.length) await from.plinth.objectStore.commit({ writes });
    const { bytes } = await from.cli(`objects export ${path} --format ${style}`);
    expect(await to.cli("objects import -", { stdin: bytes })).toMatchObject({ code: 0 });
    const [before, after] = await Promise.all([from, to].map(({ cli }) => cli(`objects export ${path}`)));
    expect(before.json).toHaveLength(all.length);
    expect(after.stdout).toBe(before.stdout);
    if (style === "jsonl") return;
    const delimiter = String(bytes)["\ufeff#path".length];
    const risky = parse(bytes, { bom: true, delimiter })
      .flat()
      .filter((cell) => /^(\s*[=+\-@＝＋－＠]|[\t\r])/.test(cell));
    expect(risky.filter((cell) => !/^-\d+([.,]\d+)?(e[-+]\d+)?$/.test(cell))).toEqual([]);
  });
  await fc.assert(property, { seed: 11, numRuns: 20, endOnFailure: true });
});

test("an export that is split at another delimiter has no formula either, and still comes back", async () => {
  const { cli, plinth } = await newWorkspace();
  const fields = { a: "x;=SUM(1);y", b: ["x;+SUM(1)", -1], c: "x\n@SUM(1)", "d;=SUM(1)": 1 };
  await plinth.objectStore.putObject({ path: "/A/a", fields });
  const { stdout } = await cli("objects export /A --format csv");
  expect(stdout.split(/[;\n]/).filter((cell) => /^[=+@]/.test(cell))).toEqual([]);
  expect((await cli("objects import - /B --dry-run", { stdin: stdout })).json[0].fields).toEqual(fields);
});

test("marks only the cells that need it", async () => {
  const { cli, plinth } = await newWorkspace();
  const fields = { "=a": "=1+1", b: -1.5, c: "007", d: "Café", e: "2024-01-31", f: [1, 2], g: 1.234, h: "" };
  await plinth.objectStore.putObject({ path: "/A/a", fields });
  const [header, row] = (await cli("objects export /A --format csv")).stdout.split("\r\n");
  expect(header).toBe("\ufeff#path,'=a,b,c,d,e,f,g,h,#create_time,#update_time");
  expect(row).toContain(`/A/a,'=1+1,-1.5,'007,Café,2024-01-31,"[1,2]",1.2340,',`);
});
