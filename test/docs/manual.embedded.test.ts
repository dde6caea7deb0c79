import { execFile, spawnSync } from "node:child_process";
import { mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { promisify } from "node:util";
import sharp from "sharp";
import { expect, test } from "vitest";
import { readSettings } from "../../server/dist/settings.js";
import { LIMITS } from "../../server/src/limits.ts";
import { noto } from "../support/fonts.ts";
import { quadrants } from "../support/pictures.ts";
import { newFolder, newSite, ROOT_KEY, sharedAddress } from "../support/plinth.ts";

const samples = (page, language) =>
  [...readFileSync(page, "utf8").matchAll(/^```(\w+)\n(.*?)^```/gms)].flatMap(([, kind, code]) =>
    kind === language ? code : [],
  );
const pages = readdirSync("docs")
  .map((name) => `docs/${name}`)
  .filter((page) => page.endsWith(".md") && samples(page, "js").length);

/** Runs a command where a reader would: beside a photo, the root key and the SDK. */
async function asReader(command, files = {}) {
  const cwd = newFolder();
  for (const folder of ["node_modules", "plinth-data"]) mkdirSync(join(cwd, folder));
  for (const link of ["sdk", "node_modules/plinth-sdk"]) symlinkSync(resolve("sdk"), join(cwd, link));
  const photo = await quadrants(1500, 1000).jpeg().toBuffer();
  for (const [name, data] of Object.entries({ "photo.jpg": photo, "plinth-data/root-key": ROOT_KEY, ...files })) {
    writeFileSync(join(cwd, name), data);
  }
  const env = { ...process.env, PLINTH_GRPC_ADDRESS: sharedAddress, PLINTH_ROOT_KEY: ROOT_KEY, FORCE_COLOR: "0" };
  const { stdout } = await promisify(execFile)("sh", ["-c", command.replaceAll("127.0.0.1:50051", sharedAddress)], {
    cwd,
    env,
  });
  return { cwd, stdout };
}

test.each(pages)("the samples of %s print what they say", async (page) => {
  const { site } = await newSite();
  const code = samples(page, "js").join("\n");
  const script = `
    import * as sdk from "plinth-sdk";
    const plinth = sdk.connect({ address: "${sharedAddress}", key: "${ROOT_KEY}", site: "${site}" });
    ${code}
    plinth.close();`;
  const files = { "sample.mjs": script, ...(code.includes("NotoSansSC") && { "NotoSansSC.ttf": noto("Sans SC") }) };
  const { stdout } = await asReader(`"${process.execPath}" sample.mjs`, files);
  expect(stdout.trim().split("\n")).toEqual(
    [...code.matchAll(/console\.log\(.*\); \/\/ (.*)/g)].map(([, printed]) => printed),
  );
});

const hasGrpcurl = !spawnSync("grpcurl", ["-version"]).error;
const resizes = samples("README.md", "sh").filter(
  (code) => code.includes("small.jpg") && (hasGrpcurl || !code.includes("grpcurl")),
);

test.each(resizes)("the README resizes a photo, way %$", async (command) => {
  const { cwd } = await asReader(command);
  expect(await sharp(join(cwd, "small.jpg")).metadata()).toMatchObject({ format: "jpeg", width: 720, height: 480 });
});

test("every setting is in the manual, and every limit with its default", () => {
  const manual = ["settings", "fetching", "mail", "storage"]
    .map((page) => readFileSync(`docs/${page}.md`, "utf8"))
    .join();
  const asked = new Set();
  readSettings(new Proxy({}, { get: (_, name) => void asked.add(name) }));
  expect(asked).toContain("PLINTH_DATA_DIR");
  for (const name of asked) if (!name.startsWith("PLINTH_MAX_")) expect(manual).toContain(`| \`${name}\` |`);
  for (const [name, limit] of Object.entries(LIMITS))
    expect(manual).toContain(`| \`${name}\` | ${limit.default.toLocaleString("en")} |`);
});
