import { expect, test } from "vitest";
import { runCli } from "../support/cli.ts";
import { workbook } from "./workbook.ts";

const run = (stdin, flags = "") => runCli(`objects import - /T --dry-run ${flags}`.trim(), { stdin });
async function read(stdin, flags) {
  const result = await run(stdin, flags);
  expect(result).toMatchObject({ code: 0 });
  return result.json.map(({ fields }) => fields);
}
const column = (...cells) => workbook({ Sheet: [["a"], ...cells.map((cell) => [cell])] });

test("reads a workbook's cells by their own types, below a title", async () => {
  const Shops = [
    ["Our shops"],
    [],
    ["name", "zip", "weight", "open", "since", "seen", "opens"],
    [" Yeşil ", "80331", 1.234, true, { days: 45322 }, { days: 45322.354166666664 }, { days: 0.375 }],
    ["Żółta", "10115", 2, false, null, { days: 45323 }, { days: 1.5 }],
  ];
  expect(await read(workbook({ Empty: [], Shops }))).toEqual([
    {
      name: "Yeşil",
      zip: "80331",
      weight: 1.234,
      open: true,
      since: "2024-01-31",
      seen: "2024-01-31T08:30:00",
      opens: "09:00:00",
    },
    { name: "Żółta", zip: "10115", weight: 2, open: false, seen: "2024-02-01T00:00:00", opens: "36:00:00" },
  ]);
});

test("reads dates that count from 1904, and times in a given zone", async () => {
  const file = workbook({ Sheet: [["a"], [{ days: 43860.5 }]] }, { from1904: true });
  expect(await read(file, "--time-zone Europe/Paris")).toEqual([{ a: "2024-01-31T11:00:00.000Z" }]);
});

test("asks which of several sheets is meant", async () => {
  const file = workbook({ Mon: [["a"], ["x"]], Tue: [["a"], ["y"]] });
  expect(await run(file)).toMatchObject({ code: 1, stderr: expect.stringMatching(/--sheet.*Mon.*Tue/) });
  expect(await run(file, "--sheet Wed")).toMatchObject({ code: 1, stderr: expect.stringContaining('"Wed"') });
  expect(await read(file, "--sheet Tue")).toEqual([{ a: "y" }]);
});

test("rounds no long number, and asks about one that the spreadsheet may have cut", async () => {
  expect(await read(column({ digits: "9007199254740993" }, 5))).toEqual([{ a: "9007199254740993" }, { a: "5" }]);
  expect((await run(column({ digits: "9007199254740993" }), "--type a=number")).code).toBe(1);
  expect(await read(column({ digits: "4.006381333931E+12" }))).toEqual([{ a: 4006381333931 }]);
  const cut = column({ digits: "1.23456789012345E+17" });
  expect((await run(cut)).stderr).toMatch(/row 2.*last digits/);
  expect(await read(cut, "--type a=number")).toEqual([{ a: 1.23456789012345e17 }]);
});

test("names the cause where a file is no workbook, or a flag does not apply", async () => {
  expect((await run(column(1).subarray(0, 90))).stderr).toContain("cannot be read as an .xlsx workbook");
  expect((await run(column(1), "--encoding latin1")).stderr).toContain("--encoding does not apply");
  expect((await run("a\n1", "--sheet A")).stderr).toContain("--sheet");
});

test("reads an error cell as the text that the sheet shows, as in CSV", async () => {
  const missing = { xml: '<c s="0" t="e"><f>VLOOKUP(1,B:B,1,0)</f><v>#N/A</v></c>' };
  const prices = column(4.5, missing, 3);
  expect(await run(prices)).toMatchObject({ code: 1, stderr: expect.stringMatching(/row 3.*#N\/A.*--empty/) });
  expect(await read(prices, "--empty #N/A")).toEqual([{ a: 4.5 }, {}, { a: 3 }]);
  const names = column('Çay t="e"', { xml: "<x:c t='e'><x:v>#REF!</x:v></x:c>" });
  expect(await read(names)).toEqual([{ a: 'Çay t="e"' }, { a: "#REF!" }]);
});

test("stops at a formula that was saved without its result", async () => {
  const stopped = { code: 1, stderr: expect.stringMatching(/row 3, column "a".*no saved result/) };
  for (const inner of ["<f>A2*2</f><v></v>", "<f>A2*2</f><v />", '<f t="shared" si="0"/>']) {
    const file = column(1, { xml: `<c s="0">${inner}</c>` });
    expect(await run(file)).toMatchObject(stopped);
    expect(await read(file, "--skip-rows 3")).toEqual([{ a: 1 }]);
  }
  const saved = ['<c s="0"><f>1+1</f><v>2</v></c>', '<c t="str"><f>""</f><v></v></c>', '<c s="0"/>'];
  expect(await read(column(...saved.map((xml) => ({ xml }))))).toEqual([{ a: 2 }]);
});
