import { readFileSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { filesUnder, newKey, newSite, sharedAddress } from "../support/plinth.ts";
import { projectAfter, sample, shell } from "./support.ts";

const PROGRAM = `
import { connect, hasReason, where } from "plinth-sdk";

async function main() {
  const plinth = connect({ address: process.env.PLINTH_GRPC_ADDRESS, key: process.env.PLINTH_KEY ?? "" });
  const products = plinth.collection<{ stock: number }>("/Products");
  await products.put("kettle", { stock: 3 });
  for await (const { fields } of products.search({ filter: where("stock").gt(0) })) console.log(fields.stock.toFixed(1));
  const blank = plinth.picture({ blank: { width: 40, height: 20 } });
  console.log((await blank.resize({ width: 10 }).toImage()).height);
  await plinth.objectStore.getObject({ path: "/Products/none" }).catch((error) => console.log(hasReason(error, "NOT_FOUND")));
  plinth.close();
  // @ts-expect-error Were the types lost, this would pass as any.
  return () => products.put("kettle", { stock: "many" });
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
  expect(await runAsApplication(`node --no-experimental-require-module main.${compiled}`)).toBe("3.0\n5\ntrue\n");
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
