import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { filesUnder, newKey, newSite, sharedAddress } from "../support/plinth.ts";
import { NPM_SETTINGS, projectAfter, sample, shell } from "./support.ts";

const PROGRAM = `
import { connect, hasReason, paginate, type PlinthError, where } from "plinth-sdk";
async function main() {
  const plinth = connect({ address: process.env.PLINTH_GRPC_ADDRESS, key: process.env.PLINTH_KEY ?? "" });
  const notes = plinth.collection<{ at: Date; stars: number }>("/Notes", { dates: ["at"] });
  const { fields } = await notes.put("a", { at: new Date(7), stars: 1 });
  const picture = plinth.picture({ blank: { width: 8, height: 8 } });
  const { width } = await picture.resize({ width: 4, fit: "FIT_INSIDE" }).output("png").toImage({ timeoutMs: 60_000 });
  const weights: number[] = [];
  for await (const font of paginate(plinth.textLayout.listFonts, { builtIn: true }, "fonts")) weights.push(font.weight);
  console.log(fields.at.getTime(), await notes.count(where("stars").eq(1)), width, weights[0]);
  await plinth.objectStore.getObject({ path: "/Notes/none" }).catch((error) => console.log(hasReason(error, "NOT_FOUND")));
  plinth.close();
  const overHttp = connect({ address: process.env.PLINTH_GRPC_ADDRESS, key: process.env.PLINTH_KEY ?? "", transport: "http" });
  const png = await overHttp.picture({ blank: { width: 1, height: 1 } }).output("png").toBuffer();
  console.log(png.toString("latin1", 1, 4));
  return async (error: PlinthError) => {
    const visit = await plinth.visit(new Request("https://example.com"), { clientAddress: "192.0.2.7" });
    await visit.updateData({ increments: { tea: 1 } });
    const { facets } = await notes.page({ facets: { stars: [1] }, count: true });
    const drawn = picture.draw({ box: { right: 4 }, paint: "red" });
    const [set] = await plinth.srcsets([{ picture: drawn, widths: [4], alt: "" }]);
    const texts = await plinth.texts(["hours"], { asOf: new Date() });
    const otherwise: string = hasReason(error, "NOT_FOUND") ? "" : error.message;
    console.log(visit.user?.id, facets.stars[0].objectCount.toFixed(), set.error ?? set.htmlAttributes, texts.hours?.length, otherwise);
    // @ts-expect-error
    console.log(facets.at);
    // @ts-expect-error
    console.log(texts.prices);
    // @ts-expect-error
    picture.draw({ box: { rihgt: 4 } });
    // @ts-expect-error
    notes.put("a", { at: "today", stars: 1 });
    // @ts-expect-error
    picture.resize({ fit: "cover" });
  };
}
main();`;

let project: string;
beforeAll(async () => {
  project = await projectAfter("The SDK");
});

async function runAsApplication(command) {
  const { key } = await newKey(await newSite(), ["*"]);
  return shell(command, project, { PLINTH_GRPC_ADDRESS: sharedAddress, PLINTH_KEY: key, FORCE_COLOR: "0" });
}

test.each([
  ["an ES module", "mts", "mjs"],
  ["CommonJS", "cts", "cjs"],
])("it type-checks and runs as %s", async (_, source, compiled) => {
  writeFileSync(join(project, `main.${source}`), PROGRAM);
  // Neither node16 nor this Node may require an ES module, so CommonJS must get a build of its own.
  await shell(`"${resolve("node_modules/.bin/tsc")}" --strict --module node16 --target es2022 main.${source}`, project);
  expect(await runAsApplication(`node --no-experimental-require-module main.${compiled}`)).toBe(
    "7 1 4 100\ntrue\nPNG\n",
  );
});

test("the oldest TypeScript that the manual names checks its declarations, and the typed usage", async () => {
  cpSync("test/sdk/typed-usage.mts", join(project, "usage.mts"));
  const tsc = "npx --yes --package typescript@5.7 tsc --noEmit --strict --module node16 --target es2022";
  expect(await shell(`${tsc} usage.mts`, project, NPM_SETTINGS)).toBe("");
});

test("its README's sample prints what it says", async () => {
  const code = sample("sdk/README.md", "plinth-sdk", "js");
  writeFileSync(join(project, "readme.mjs"), code);
  expect(await runAsApplication("node readme.mjs")).toBe(/\/\/ (.*\n)/.exec(code)[1]);
});

test("it holds its two builds and its papers, and brings no native code", async () => {
  const installed = filesUnder(join(project, "node_modules")).map(({ key }) => key);
  expect(installed.filter((name) => /\.(node|wasm|so|gyp)$/.test(name))).toEqual([]);
  const own = filesUnder(join(project, "node_modules/plinth-sdk")).map(({ key }) => key);
  expect(own.filter((name) => !/^(dist|cjs)\/.*\.(js|d\.ts)$/.test(name)).sort()).toEqual([
    "LICENSE",
    "README.md",
    "cjs/package.json",
    "package.json",
  ]);
  expect(readFileSync(join(project, "node_modules/plinth-sdk/LICENSE"))).toEqual(readFileSync("LICENSE"));
});
