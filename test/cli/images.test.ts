import { readdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import sharp from "sharp";
import { expect, test } from "vitest";
import { newWorkspace } from "../support/cli.ts";
import { as, BLUE, file, quadrants, RED } from "../support/images.ts";
import { newMirror, png } from "../support/mirrors.ts";
import { startOrigin } from "../support/origin.ts";
import { ownServer } from "../support/plinth.ts";

const FILES = {
  "a.jpg": await quadrants(80, 40).jpeg().toBuffer(),
  "b.png": await png(RED, 30, 60),
  "sub/a.png": await png(BLUE),
  "bad.jpg": "not an image",
};
const sizeOf = async (...path) => {
  const { format, width, height } = await sharp(readFileSync(join(...path))).metadata();
  return `${format} ${width}x${height}`;
};

test("inspect keeps the order, and goes on after a bad file", async () => {
  const { cli } = await newWorkspace(FILES);
  const { code, json, errors } = await cli("images inspect b.png bad.jpg gone.jpg a.jpg --json");
  expect(code).toBe(1);
  expect(json).toMatchObject([
    { file: "b.png", height: 60 },
    { file: "a.jpg", format: "IMAGE_FORMAT_JPEG" },
  ]);
  expect(errors.map(({ error }) => error.subject).sort()).toEqual(["bad.jpg", "gone.jpg"]);
});

test("a folder stands for the images in it", async () => {
  const { cli, folder } = await newWorkspace({
    ...FILES,
    "sub/B.JPG": FILES["a.jpg"],
    "sub/._B.JPG": "",
    "sub/x.txt": "",
  });
  const { code, stderr } = await cli("images convert sub --format webp -d out");
  expect([code, stderr]).toEqual([0, expect.stringContaining("left out 1 item")]);
  expect(readdirSync(join(folder, "out")).sort()).toEqual(["B.webp", "a.webp"]);
  expect((await cli("images convert sub -o one.png")).code).toBe(2);
});

test("convert does the others when one fails, and can go on later", async () => {
  const { cli, folder } = await newWorkspace(FILES);
  const command = "images convert a.jpg bad.jpg b.png --width 20 --format webp -d out";
  expect(await cli(command)).toMatchObject({ code: 1, stderr: expect.stringMatching(/^plinth: bad.jpg: .*\n1 of 3/) });
  expect(readdirSync(join(folder, "out"))).toEqual(["a.webp", "b.webp"]);
  expect(await sizeOf(folder, "out/b.webp")).toBe("webp 20x40");
  expect((await cli(command)).stderr).toContain("--overwrite");
  expect((await cli(`${command} --skip-existing --width 10`)).stdout).toContain("skipped");
  expect(await sizeOf(folder, "out/b.webp")).toBe("webp 20x40");
  await cli(`${command} --overwrite --width 10`);
  expect(await sizeOf(folder, "out/b.webp")).toBe("webp 10x20");
});

test.each([
  ["--width 20 --height 20 --fit cover --gravity top-left -o o.png", "o.png", "png 20x20"],
  ["--width 200 --no-enlarge --name {dir}/{name}-2.{ext}", "a-2.jpg", "jpeg 80x40"],
  ["--resize 50% --format gif", "a.gif", "gif 40x20"],
  ['--steps [{"rotate":{"degrees":90}},{"round_corners":{"radius":3}}] --width 10 -o o.png', "o.png", "png 10x20"],
])("convert %s", async (flags, output, size) => {
  const { cli, folder } = await newWorkspace(FILES);
  expect(await cli(`images convert a.jpg ${flags}`)).toMatchObject({ code: 0, stderr: "" });
  expect(await sizeOf(folder, output)).toBe(size);
});

test("steps from a file may overlay an image, and quality counts", async () => {
  const overlay = { source: { data: FILES["sub/a.png"].toString("base64") }, steps: [{ resize: { factor: 4 } }] };
  const { cli, folder } = await newWorkspace({ ...FILES, steps: `\uFEFF${JSON.stringify([{ overlay }])}` });
  await cli("images convert b.png --steps @steps -o o.png");
  expect([...(await sharp(join(folder, "o.png")).raw().toBuffer()).subarray(0, 3)]).toEqual(BLUE);
  const bytesAt = async (quality) =>
    (await cli(`images convert a.jpg --json --quality ${quality} -d ${quality}`)).json[0].sizeBytes;
  expect(await bytesAt(5)).toBeLessThan(await bytesAt(99));
});

test("quality and background go to the images that use them", async () => {
  const { cli } = await newWorkspace(FILES);
  const codeOf = async (flags) => (await cli(`images convert ${flags}`)).code;
  expect(await codeOf("a.jpg b.png --quality 50 --background red -d mixed")).toBe(0);
  expect(await codeOf("a.jpg --width 9 --height 9 --fit pad --background red -o padded.png")).toBe(0);
});

test.each([
  ["a.jpg --width 9", "Say where"],
  ["a.jpg -d . --overwrite", "is an input"],
  ["a.jpg -o link.jpg --overwrite", "is an input"],
  ["a.jpg sub/a.png --format webp", "would both become a.webp"],
  ["a.jpg sub/A.png --format webp", "would both become A.webp"],
  ["a.jpg b.png -o o.png", "names one file"],
  ["a.jpg -o o.png --format gif", "does not suit"],
  ["a.jpg -o o.doc", "Add --format"],
  ["a.jpg --name {size}.png", "{size}"],
  ["a.jpg -o o.png --fit pad", "need --width"],
  ['a.jpg -o o.png --steps [{"rotat":{}}]', "rotat"],
  ["a.jpg -o o.png --steps [{}]", "empty step"],
])("convert %s is refused, and writes nothing", async (flags, message) => {
  const { cli, folder } = await newWorkspace(FILES);
  symlinkSync("a.jpg", join(folder, "link.jpg"));
  const before = readdirSync(folder);
  expect(await cli(`images convert ${flags}`)).toMatchObject({ code: 2, stderr: expect.stringContaining(message) });
  expect([readdirSync(folder), readFileSync(join(folder, "a.jpg"))]).toEqual([before, FILES["a.jpg"]]);
});

test("a refused key is said once, and a bar shows only on a terminal", async () => {
  const { cli } = await newWorkspace(FILES);
  expect(await cli("images inspect a.jpg b.png --key wrong")).toMatchObject({
    code: 4,
    stderr: expect.stringMatching(/^.*\n$/),
  });
  expect((await cli("images inspect a.jpg b.png")).stderr).toBe("");
  const { stderr } = await cli("images inspect a.jpg b.png", { tty: true });
  expect(stderr.slice(-10)).toBe("#] 2/2\r\x1b[K");
});

test("a mirror's run shows its progress, and names the objects that failed", async () => {
  const origin = await startOrigin({ "/red": await png(RED) });
  const { address } = await ownServer({ PLINTH_FETCH_ALLOW: origin.host, PLINTH_WORKERS: "1" });
  const mirror = await newMirror(address, { good: origin.url("/red"), bad: origin.url("/gone") });
  const { cli } = await newWorkspace();
  const run = (args, tty) => cli(`mirrors ${args} --address ${address} --site ${mirror.site.site}`, { tty });
  expect((await run("list")).stdout).toMatch(/photos +\/P +never/);
  const { code, stdout, stderr } = await run("run photos", true);
  expect([code, stdout]).toEqual([1, expect.stringContaining("2 objects: 1 updated, 0 unchanged, 1 failed")]);
  expect(stderr).toMatch(/\] 2\/2.*plinth: \/P\/bad: .*404/s);
  expect((await run("run photos --path /P/good --force-download --json")).json).toMatchObject([
    { totalCount: 1, downloadCount: 1 },
  ]);
  expect((await run("run photos --path /P/none")).code).toBe(5);
});

test("convert warns of characters that no font has", async () => {
  const { cli } = await newWorkspace(FILES);
  const convert = (text, ...rest) =>
    cli(["images", "convert", "a.jpg", "--steps", JSON.stringify({ label: { text, at: { y: 20 } } }), ...rest]);
  expect(await convert("Hi", "-o", "1.png")).toMatchObject({ code: 0, stderr: "" });
  expect(await convert("Hi ᚠ", "-o", "2.png")).toMatchObject({
    code: 0,
    stderr: expect.stringContaining('a.jpg: no font has "ᚠ"'),
  });
  expect((await convert("ᚠ", "-o", "3.png", "--json")).errors).toMatchObject([
    { step: "steps[0].label", missingCharacters: "ᚠ" },
  ]);
});

test("convert keeps every page and frame, or stops and names the choice", async () => {
  const { cli, folder, plinth, write } = await newWorkspace();
  const frames = await Promise.all(
    [RED, BLUE, RED].map(async (color, at) => ({ source: file(await png(color, 40, 20 * (at + 1))) })),
  );
  for (const format of ["TIFF", "GIF", "ICO"])
    write(`in.${format.toLowerCase()}`, (await plinth.imageOps.assemble({ frames, output: as(format) })).image.data);

  expect((await cli("images convert in.tiff --width 20 -o out.tif")).code).toBe(0);
  const pageOf = (page) => sharp(join(folder, "out.tif"), { page });
  expect((await pageOf(0).metadata()).pages).toBe(3);
  for (const [page, color] of [RED, BLUE, RED].entries()) {
    const { data, info } = await pageOf(page).raw().toBuffer({ resolveWithObject: true });
    expect([info.width, info.height, ...data.subarray(0, 3)]).toEqual([20, 10 * (page + 1), ...color]);
  }
  for (const rest of ["in.gif -o out.webp", "in.gif -o out.png", "out.png --width 20 -o small.apng"])
    expect((await cli(`images convert ${rest} --json`)).json).toMatchObject([{ pages: 3 }]);
  for (const rest of ["in.tiff -o x.png", "in.tiff -o x.gif", "in.gif -o x.jpg", "out.png -o x.jpg", "in.ico -o x.ico"])
    expect(await cli(`images convert ${rest}`).then(({ code, stderr }) => `${code} ${stderr}`)).toMatch(
      /^1 .*has 3 pages.*--page/,
    );
  expect(readdirSync(folder).filter((name) => name.startsWith("x"))).toEqual([]);
  expect((await cli("images convert in.ico -o icon.png --json")).json).toMatchObject([{ pages: 1, height: 60 }]);
  await cli("images convert in.tiff --page 1 -o x.tif");
  expect(await sharp(join(folder, "x.tif")).metadata()).toMatchObject({ pages: 1, height: 40 });
});
