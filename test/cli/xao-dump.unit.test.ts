import { spawnSync } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, onTestFinished, test } from "vitest";
import { DUMP_SCRIPT, hasPerl, installXao } from "../support/xao.ts";

/** Installs the project `shop`, whose Config.pm returns a hash with these members. */
function newProject(members, files = {}) {
  const [home, cwd] = [0, 1].map(() => mkdtempSync(join(tmpdir(), "xao-")));
  onTestFinished(() => {
    for (const folder of [home, cwd]) rmSync(folder, { recursive: true });
  });
  const xao = installXao(home, { "projects/shop/objects/Config.pm": `+{ config => {}, ${members} }`, ...files });
  const run = (args = ["shop"], { env = {}, before = "" } = {}) =>
    spawnSync("sh", ["-c", `${before} exec perl "$@"`, "sh", DUMP_SCRIPT, ...args], {
      cwd,
      env: { PATH: process.env.PATH, ...xao, ...env },
      encoding: "utf8",
    });
  const file = join(cwd, "shop.jsonl");
  function dump() {
    const { status, stderr } = run();
    expect(status, stderr).toBe(0);
    const lines = new TextDecoder("utf-8", { fatal: true }).decode(readFileSync(file)).split("\n");
    expect(lines.pop()).toBe("");
    return Object.assign(
      lines.map((line) => JSON.parse(line)),
      { stderr },
    );
  }
  return { home, cwd, file, run, dump };
}

const list = (name, fields, data) => `
  structure => { ${name} => { type => 'list', class => 'Data::Row', key => 'id', structure => { ${fields} } } },
  data => { ${name} => { ${data} } }`;
const fieldsOf = (records) => records.filter(({ type }) => type === "object").map(({ fields }) => fields);

describe.skipIf(!hasPerl)("the XAO dump script", () => {
  test("writes the site, every list, and parents before children, in a private file", () => {
    const project = newProject(
      `config => { xao => { objects => { include => ['common'] } } },
      structure => {
        motto => { type => 'text', charset => 'utf8', maxlength => '40' },
        Coupons => { type => 'list', class => 'Data::Coupon', key => 'code', structure => {} },
        Shelves => { type => 'list', class => 'Data::Shelf', key => 'shelf_id', key_format => 'S<$AUTOINC$>', key_length => '30', structure => {
          Books => { type => 'list', class => 'Data::Book', key => 'isbn', structure => {
            price => { type => 'real', scale => '2', minvalue => '0', maxvalue => undef, index => 1 } } } } },
      },
      data => { motto => 'Read', Shelves => { S2 => {}, S1 => { Books => { b1 => { price => '12.50' } } } } }`,
      {
        "templates/index.html": "",
        "projects/shop/templates/index.html": "",
        "projects/shop/objects/Web/Cart/Total.pm": "",
        "projects/shop/objects/Web/notes.txt": "",
        "projects/common/objects/Web/Price.pm": "",
      },
    );
    const records = project.dump();
    const plain = { index: false, unique: false };
    expect([...records]).toEqual([
      {
        type: "site",
        format: 1,
        name: "shop",
        project_folder: join(project.home, "projects/shop"),
        template_folders: [join(project.home, "templates"), join(project.home, "projects/shop/templates")],
        own_objects: ["Config", "Web::Cart::Total", "Web::Price"],
        config: { xao: { objects: { include: ["common"] } } },
      },
      {
        type: "list",
        path: "/",
        fields: { motto: { type: "text", charset: "utf8", maxlength: 40, default: "", ...plain } },
      },
      { type: "list", path: "/Coupons", class: "Data::Coupon", key: "code", fields: {} },
      {
        type: "list",
        path: "/Shelves",
        class: "Data::Shelf",
        key: "shelf_id",
        key_format: "S<$AUTOINC$>",
        key_length: 30,
        fields: {},
      },
      {
        type: "list",
        path: "/Shelves/*/Books",
        class: "Data::Book",
        key: "isbn",
        fields: { price: { type: "real", scale: 2, default: 0, minvalue: 0, ...plain, index: true } },
      },
      { type: "object", path: "/", fields: { motto: "Read" } },
      { type: "object", path: "/Shelves/S1", fields: {} },
      { type: "object", path: "/Shelves/S1/Books/b1", fields: { price: 12.5 } },
      { type: "object", path: "/Shelves/S2", fields: {} },
      { type: "end", objects: 4 },
    ]);
    expect([records.stderr, readdirSync(project.cwd)]).toEqual(["", ["shop.jsonl"]]);
    expect(statSync(project.file).mode & 0o777).toBe(0o600);
  });

  test.each([999, 1000, 2001])("writes each of %i objects once", (count) => {
    const records = newProject(list("Rows", "", `map { ("r$_" => {}) } 1 .. ${count}`)).dump();
    const paths = Array.from({ length: count }, (_, at) => `/Rows/r${at + 1}`).sort();
    expect(records.slice(4, -1).map(({ path }) => path)).toEqual(paths);
  });

  test("keeps numbers exact", () => {
    const values = [
      ["integer", "9007199254740991", 9007199254740991],
      ["integer", "-9007199254740993", { integer: "-9007199254740993" }],
      ["integer", "18446744073709551615", { integer: "18446744073709551615" }],
      ["integer", "007", 7],
      ["real", "1e-07", 1e-7],
      ["real", "-0.50", -0.5],
      ["real", "100000000000000000000", 1e20],
    ];
    const fields = values.map(([type], at) => `f${at} => { type => '${type}' }`);
    const row = values.map(([, text], at) => `f${at} => '${text}'`);
    const [, dumped] = fieldsOf(newProject(list("Rows", fields, `a => { ${row} }`)).dump());
    expect(Object.values(dumped)).toEqual(values.map(([, , expected]) => expected));
  });

  test("keeps any text and any bytes exact", () => {
    const unit = fc.oneof(
      fc.string({ unit: "binary", maxLength: 1 }),
      fc.constantFrom(...'"\\\n\r\0é\u2028\uffff\u{10ffff}'),
    );
    const rows = fc.sample(fc.tuple(fc.string({ unit }), fc.uint8Array()), { seed: 1, numRuns: 300 });
    const bytes = (value) => `pack('H*', '${Buffer.from(value).toString("hex")}')`;
    const data = rows.map(
      ([text, raw], at) => `${1000 + at} => { text => Encode::decode('utf8', ${bytes(text)}), words => ${bytes(text)},
        binary => ${bytes(raw)}, blob => ${bytes(raw)} }`,
    );
    const fields = `text => { type => 'text', charset => 'utf8' }, words => { type => 'words', charset => 'utf8' },
      binary => { type => 'text' }, blob => { type => 'blob' }`;
    expect(fieldsOf(newProject(list("Rows", fields, data)).dump()).slice(1)).toEqual(
      rows.map(([text, raw]) => {
        const blob = { base64: Buffer.from(raw).toString("base64") };
        return { text, words: text, blob, binary: raw.some((byte) => byte > 127) ? blob : String.fromCharCode(...raw) };
      }),
    );
  });

  test("marks what JSON cannot hold, and needs no database", () => {
    const records = newProject(String.raw`config => do {
      my $shared = [1]; my $loop = {}; $loop->{self} = $loop;
      +{ rate => 0.19, zip => '01234', digits => '5', big => 9007199254740993, endless => 9**9**9, none => undef,
        title => "\x{20ac}", raw => "caf\xe9", "K\xc3\xb6ln" => 1, hook => sub {}, pattern => qr/^a/i, url => bless({}, 'URI'),
        twice => [$shared, $shared], loop => $loop } }`).dump();
    expect(records[0].config).toEqual({
      rate: 0.19,
      zip: "01234",
      digits: "5",
      big: "9007199254740993",
      endless: expect.stringMatching(/^inf$/i),
      none: null,
      title: "€",
      raw: { $perl: "bytes", base64: "Y2Fm6Q==" },
      Köln: 1,
      hook: { $perl: "code" },
      pattern: { $perl: "regex", source: expect.stringContaining("^a") },
      url: { $perl: "object", class: "URI" },
      twice: [[1], [1]],
      loop: { self: { $perl: "cycle" } },
    });
    expect([records[1], records.stderr]).toEqual([{ type: "end", objects: 0 }, expect.stringContaining("no XAO::FS")]);
  });

  test("leaves out the logins of databases, and nothing else", () => {
    const project = newProject(`config => {
      odb_args => { user => 'hush', password => 'hush' }, odb_password => 'hush', legacy_db_user => 'hush',
      source => 'DBI:mysql:hush', reports => { old => { dsn => 'hush', password => 'hush' } },
      stock => ['dbi:Pg:stock', 'hush', 'hush'], erp => { source => 'dbi:Pg:erp', password => 'hush' }, database => { host => 'hush', pass => 'hush' },
      identify_user => { staff => { pass_prop => 'password', pass_pepper => 'kept' } }, feedback_user => 'kept' }`);
    const [{ config }] = project.dump();
    expect(readFileSync(project.file, "utf8")).not.toContain("hush");
    expect(config).toMatchObject({
      odb_args: { $perl: "omitted" },
      identify_user: { staff: { pass_prop: "password", pass_pepper: "kept" } },
      feedback_user: "kept",
    });
  });

  test("warns when the database has no snapshot", () => {
    expect(newProject(`no_transactions => 1, ${list("Rows", "", "")}`).dump().stderr).toContain("Keep the site from");
  });

  const rowB = (value) => list("Rows", "text => { type => 'text' }", `a => {}, b => { text => ${value} }`);
  test.each([
    ["a read fails", rowB(`sub { die "Server has gone away\\n" }`), "Reading /Rows/b failed: Server has gone away"],
    ["the config fails", `x => die("Access denied\\n")`, "Reading the config of shop failed: Access denied"],
    ["it is interrupted", rowB("sub { kill 'TERM', $$; sleep 5 }"), "The dump was interrupted"],
    ["the disk is full", rowB("'x' x 100_000"), "shop.jsonl cannot be written: File too large", "ulimit -f 8;"],
  ])("keeps the last dump when %s", (_, members, message, before) => {
    const project = newProject(members);
    writeFileSync(project.file, "last");
    const { status, stderr } = project.run(["shop"], { before });
    expect([status, stderr]).toEqual([1, expect.stringContaining(message)]);
    expect([readdirSync(project.cwd), readFileSync(project.file, "utf8")]).toEqual([["shop.jsonl"], "last"]);
  });

  test.each([
    [[], 2, "Usage: perl"],
    [["--site", "shop"], 2, "Usage: perl"],
    [["shpo"], 1, /no project "shpo" in .*Its projects are: shop\./],
    [["shop", "missing/shop.jsonl"], 1, "missing/shop.jsonl cannot be written: No such file or directory"],
    [["shop", "."], 1, "is not an ordinary file"],
    [["shop"], 1, "set PERL5LIB", { PERL5LIB: "" }],
  ])("explains why it cannot run with %j", (args, code, message, env) => {
    const project = newProject("");
    const { status, stderr } = project.run(args, { env });
    expect(stderr).toMatch(message);
    expect([status, readdirSync(project.cwd)]).toEqual([code, []]);
  });
});
