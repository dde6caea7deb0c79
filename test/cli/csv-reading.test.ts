import { expect, test } from "vitest";
import { runCli } from "../support/cli.ts";

const run = (stdin, flags = "") => runCli(`objects import - /T --dry-run ${flags}`.trim(), { stdin });
async function read(stdin, flags) {
  const result = await run(stdin, flags);
  expect(result).toMatchObject({ code: 0 });
  return result.json.map(({ fields }) => fields);
}

const CLEAN = 'name,zip,price,open,since\nCafé €,01234,1234.5,true,2024-01-31\n"B, c",80331,-2,false,2024-02-01\n';
const OBJECTS = [
  { name: "Café €", zip: "01234", price: 1234.5, open: true, since: "2024-01-31" },
  { name: "B, c", zip: "80331", price: -2, open: false, since: "2024-02-01" },
];
const GERMAN = "name;zip;price;open;since\r\nCafé €;01234;1.234,50;WAHR;31.01.2024\r\nB, c;80331;-2;FALSCH;1.2.2024";
const LINES = OBJECTS.map((object) => JSON.stringify(object));
const utf16 = (text) => Buffer.from(text, "utf16le");

test.each(
  Object.entries({
    clean: CLEAN,
    "with a byte-order mark": `\ufeff${CLEAN}`,
    "in UTF-16 LE": utf16(`\ufeff${CLEAN}`),
    "in UTF-16 BE": utf16(`\ufeff${CLEAN}`).swap16(),
    "with decomposed accents": CLEAN.normalize("NFD"),
    "with CR": CLEAN.replaceAll("\n", "\r"),
    "from a German Excel": GERMAN,
    "with tabs": GERMAN.replaceAll(";", "\t"),
    "with padded pipes": GERMAN.replaceAll(";", " | "),
    "with a sep line": `sep=;\n${GERMAN}`,
    "under a title": `Shops, 2024\nMade:;today\n;;;;\n${GERMAN}`,
    "with empty rows and columns": CLEAN.replace(/^(.+)$/gm, ",$1,,\n,,,\n"),
    "with its header again": CLEAN.replace('"B', 'name,zip,price,open,since\n"B'),
    "with American dates": CLEAN.replace("2024-01-31", "1/31/2024").replace("2024-02-01", "2/1/2024"),
    "with Hungarian dates and truths": GERMAN.replace("31.01.2024", "2024. 01. 31.").replace("WAHR", "IGAZ"),
    "with Croatian dates": GERMAN.replaceAll(".2024", ".2024."),
    "with months' names": CLEAN.replace("2024-01-31", '"Jan 31, 2024"').replace("2024-02-01", "1. Februar 2024"),
    "with an accountant's numbers": CLEAN.replace("1234.5", "1'234.50").replace(",-2,", ",(2.00),"),
    "as JSON Lines from Windows": utf16(`\ufeff${LINES.join("\r\n\r\n")}\r\n`),
    "as a JSON array": JSON.stringify(OBJECTS, null, 2),
    "as JSON objects with commas between them": `${LINES.join(",\n")},\n`,
    "as JSON Lines in a code fence, with a comment": ["```json", LINES[0], "// The second", LINES[1], "```"].join("\n"),
  }),
)("reads a file %s", async (_, file) => {
  expect(await read(file)).toEqual(OBJECTS);
});

test("keeps U+FEFF at the start of a JSON string", async () => {
  expect(await read('{"a":"\ufeffb"}')).toEqual([{ a: "\ufeffb" }]);
});

test("keeps as text what a number would spoil, and what only resembles a type", async () => {
  const row = { a: "+4930123", b: "12345678901234567", c: "12E3", d: "NO", e: "'s-Hertogenbosch", f: '5" disk' };
  expect(await read(`a,b,c,d,e,f\n${Object.values(row)}`)).toEqual([row]);
});

test("keeps 1.10 and 1.1 apart", async () => {
  expect(await read("a,b\n1.10,1.10\n1.1,2.5")).toEqual([
    { a: "1.10", b: 1.1 },
    { a: "1.1", b: 2.5 },
  ]);
});

test("stores times in UTC, in one form", async () => {
  const times = await read("a\n2026-03-01T09:00:00+02:00\n2026-03-01 08:00Z\n2026-03-01 07:00:00.5-05");
  expect(times.map(({ a }) => a)).toEqual(
    ["07:00:00.000", "08:00:00.000", "12:00:00.500"].map((t) => `2026-03-01T${t}Z`),
  );
});

test("asks before it takes a spreadsheet's day numbers for dates, or for numbers", async () => {
  expect((await run("date\n45322")).stderr).toMatch(/row 2.*day number.*--type "date=date"/);
  expect(await read("date\n45322", "--type date=date")).toEqual([{ date: "2024-01-31" }]);
});

test("reads across the chunks of a large file", async () => {
  const objects = Array.from({ length: 3000 }, (_, n) => ({ n, text: `é"}\\\n${"😀".repeat(n % 9)}.` }));
  const rows = objects.map(({ n, text }) => `${n},"${text.replace('"', '""')}"`);
  expect(await read(["n,text", ...rows].join("\r\n"))).toEqual(objects);
  expect(await read(JSON.stringify(objects))).toEqual(objects);
});

test.each([
  ["a\n01/02/2024", /row 2.*"01\/02\/2024" may be 2024-02-01 \(--date-order dmy/, "--date-order mdy", "2024-01-02"],
  ["a;b\n1.234;x", /row 2.*"1.234" may be 1.234 \(--decimal point\) or 1234/, "--decimal comma", 1234],
  ["a;b\n1.234;1.5", /row 2.*--decimal/, "--decimal point", 1.234],
  ["a\n31/12/68", /row 2.*no century.*--first-year/, "--first-year 1950", "1968-12-31"],
  ["a\n1\nn/a\n2", /row 3.*"n\/a" is not a number.*--empty/, "--empty n/a", 1],
  ["a\n$1.50\n-$2", /row 2.*currency sign.*--type "a=number"/, "--type a=number", 1.5],
  ["a;b\nR$ 1,50;x\n-;y\n(2,00 zł);z", /row 2.*currency sign/, "--type a=number --empty -", 1.5],
  ["a\n4.00638E+12", /row 2.*last digits.*--type "a=number"/, "--type a=number", 4006380000000],
  ["a\n01.10\n10.20", /row 2.*--type "a=text"/, "--type a=text", "01.10"],
  [
    'a\n"Jan 31, 24 at 1:00 PM"\n"Jan 31, 2024 at 1:00 p. m."',
    /row 2.*not a date/,
    "--skip-rows 2",
    "2024-01-31T13:00:00",
  ],
  ["a\n $-  \n$2", /row 2.*currency sign/, "--type a=number", 0],
  ["a\n31.01.24 8.05", /row 2.*no century/, "--first-year 2000", "2024-01-31T08:05:00"],
  [Buffer.from("a\nJi\xf8\xed", "latin1"), /line 2.*--encoding/, "--encoding windows-1250", "Jiří"],
  [Buffer.from("a\nYe\xfeil", "latin1"), /line 2.*--encoding/, "--encoding windows-1254", "Yeşil"],
  [Buffer.from("a\nst\xf3\xb3", "latin1"), /line 2.*--encoding/, "--encoding windows-1250", "stół"],
  [Buffer.from("a\nCaf\xe9 \x80", "latin1"), /line 2.*--encoding/, "--encoding windows-1252", "Café €"],
  [utf16("a\nx"), /--encoding/, "--encoding utf-16le", "x"],
  ["a,b\nShell,1\nBP,2\nTotal,3", /row 4.*totals.*--skip-rows 4.*--keep-rows 4/, "--keep-rows 4", "Shell"],
  ["a\n2026-03-01 09:00\n2026-03-01 09:00Z", /row 2.*--time-zone/, "--time-zone CET", "2026-03-01T08:00:00.000Z"],
  ["a\n12\n12a", /row 3.*--type "a=text"/, "--type a=text", "12"],
  ["a;b\n1,5;x\n2.5;y", /row 3.*"2.5" needs --decimal point, but "1,5" in row 2/, "--skip-rows 3", 1.5],
  ["a,b\nTotal,5\nShell,7", /row 2.*totals.*--keep-rows 2/, "--keep-rows 2", "Total"],
  ["a,b,c\nx,1,2\n\nMade by hand,,", /row 4.*note.*--skip-rows 4/, "--skip-rows 4", "x"],
  ["a,b,c\nx,1,2\ny,1", /row 3.*cut short/, "--keep-rows 3", "x"],
  ["a,a\nx,y", /columns 1 and 2 are both named "a"/, "--type 1=skip", "y"],
  ["x,1\ny,2", /row 1.*"1" looks like a value.*--columns/, "--columns a,b", "x"],
  ["a\nSmith, John\nDoe, Jane", /--header-row 1 or --header-row 2/, "--header-row 1", "Smith, John"],
  ["a;b,c\nx;y,z", /--delimiter comma or --delimiter semicolon/, "--delimiter semicolon", "x"],
  [Buffer.from("a\n\xc8\xe2\xe0\xed", "latin1"), /line 2.*--encoding/, "--encoding windows-1251", "Иван"],
])("stops at the ambiguity in %j, which a flag settles", async (file, message, flags, first) => {
  expect(await run(file)).toMatchObject({ code: 1, stdout: "", stderr: expect.stringMatching(message) });
  expect((await read(file, flags))[0].a).toEqual(first);
});

test.each([
  ["a,b\n1,2\n3,4,5", "", /row 3: "5" is in column 3/],
  ['a,b\n1,"x\n2,y', "", /row 2: a quote is not closed/],
  ['a,b\n"x,1\n"y",2\nz,3', "", /row 2: a quote is not closed/],
  ["a\n2024-02-28\n2024-02-30", "", /row 3.*not a date/],
  ["a\n2024-10-27 02:30", "--time-zone Europe/Paris", /row 2.*comes twice/],
  ["a\nx", "--type b=text", /--type names "b"/],
  ["PK\x03\x04", "", /workbook/],
  ['{"a":1}\n{"a":}', "", /line 2: the record cannot be read as JSON/],
  ['[{"a":1},', "", /cut short/],
  ['{"a":9007199254740993}', "", /line 1.*9007199254740993/],
  ['{"a":9007199254740993.0}', "", /line 1.*9007199254740993/],
  ['{"a":[9.007199254740993e15]}', "", /line 1.*too large/],
  ["a\n9007199254740993.0", "--type a=number", /row 2.*9007199254740993/],
  ["a\n9.007199254740993E+15", "--type a=number", /row 2.*not a number/],
  ['{"a":1}', "--decimal comma", /--decimal is for CSV/],
])("refuses %j", async (file, flags, message) => {
  expect(await run(file, flags)).toMatchObject({ code: 1, stdout: "", stderr: expect.stringMatching(message) });
});
