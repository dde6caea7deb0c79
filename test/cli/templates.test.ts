import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import sharp from "sharp";
import { expect, test } from "vitest";
import { newWorkspace, runCli } from "../support/cli.ts";

const dot = sharp({ create: { width: 1, height: 1, channels: 3, background: "red" } });
const GIF = await dot.clone().gif().toBuffer();

test("check lists a folder's problems by file and line, with no server", async () => {
  const { folder } = await newWorkspace({
    "system/bits/row": "<%Old a%>",
    "site/bits/row": "",
    "site/dot.gif": GIF,
    "site/index.html": '<%Page path="/bits/row"%>\r\n<%Price of="tea"%>',
  });
  const check = (flags) => runCli(`templates check system site${flags}`, { cwd: folder });
  expect(await check("")).toMatchObject({
    code: 1,
    stdout: 'site/index.html:2:1: there is no object "Price"\n',
    stderr: "2 templates checked, 1 problem.\n",
  });
  expect(JSON.parse((await check(" --json")).stdout)).toMatchObject({
    file: "site/index.html",
    path: "/index.html",
    line: 2,
    kind: "unknown-object",
    name: "Price",
  });
  expect(await check(" --object Basket,Price")).toMatchObject({ code: 0, stdout: "" });
  expect((await check(" none")).stderr).toContain("There is no folder none.");
});

test("check reads the stored templates, alone or beneath a folder", async () => {
  const { plinth, cli } = await newWorkspace({ "f/bits/row": '<%Page path="/index.html"%>' });
  await plinth.pages.putTemplate({ path: "/index.html", text: '<%Page path="/bits/row"%>' });
  expect(await cli("templates check")).toMatchObject({
    code: 1,
    stdout: '/index.html:1:14: there is no template "/bits/row"\n',
  });
  expect((await cli("templates check f")).code).toBe(1);
  expect((await cli("templates check f --stored")).code).toBe(0);
});

test("a push names an escaping that differs from the server's", async () => {
  const { cli, plinth } = await newWorkspace({ "f/index.html": "Hello" });
  await cli("templates push f");
  await plinth.pages.putTemplate({ path: "/index.html", text: "Hello", escaping: "ESCAPING_EXPLICIT" });
  const difference = "its escaping is auto in the folder and explicit on the server";
  expect((await cli("templates push f --force")).stdout).toBe(`update  index.html: ${difference}\n`);
});

test("a push leaves binary files out", async () => {
  const binaries = {
    "f/a.gif": GIF,
    "f/b.gz": gzipSync("text"),
    "f/c.pdf": "%PDF-1.4\n",
    "f/d": Buffer.alloc(2 ** 23),
  };
  for (const format of ["png", "jpeg", "webp", "tiff"])
    binaries[`f/e.${format}`] = await dot.clone().toFormat(format).toBuffer();
  const { cli } = await newWorkspace({ ...binaries, "f/index.html": "Hello\x01\x02\x03" });
  const { code, stdout, stderr } = await cli("templates push f");
  expect({ code, stdout }).toEqual({ code: 0, stdout: "create  index.html\n" });
  expect(stderr.match(/is left out: it is a binary file/g)).toHaveLength(Object.keys(binaries).length);
});

test.each(["templates", "content"])("%s: a binary file neither deletes nor is replaced by a text", async (kind) => {
  const { cli, write, folder } = await newWorkspace({ "f/a.txt": "kept" });
  await cli(`${kind} push f`);
  write("f/a.txt", GIF);
  expect(await cli(`${kind} push f --delete --force`)).toMatchObject({ code: 0, stdout: "" });
  expect(await cli(`${kind} pull f --force`)).toMatchObject({ code: 1, stderr: expect.stringContaining("is binary") });
  expect(readFileSync(join(folder, "f/a.txt"))).toEqual(GIF);
  await cli(`${kind} pull g`);
  expect(readFileSync(join(folder, "g/a.txt"), "utf8")).toBe("kept");
});

test.each([
  ["Latin-1", Buffer.from("café", "latin1")],
  ["UTF-16 with no mark", Buffer.from("<p>Привет</p>\n", "utf16le")],
  ["big-endian UTF-16 with no mark", Buffer.from("<p>你好</p>\n", "utf16le").swap16()],
  ["UTF-32", Buffer.from([104, 0, 0, 0, 105, 0, 0, 0])],
  ["a stray NUL", Buffer.from("one\0two")],
])("text in %s is not taken for a binary file", async (_, bytes) => {
  const { cli } = await newWorkspace({ "f/a.html": bytes });
  for (const command of ["push", "check"])
    expect(await cli(`templates ${command} f`)).toMatchObject({
      code: 1,
      stderr: expect.stringContaining("Save it as"),
    });
});
