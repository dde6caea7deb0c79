import { mkdirSync, readdirSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import sharp from "sharp";
import { expect, test } from "vitest";
import { quadrants } from "../support/images.ts";
import { newFolder, newKey, newSite, sharedAddress } from "../support/plinth.ts";
import { sample, shell } from "./support.ts";

const PAGE = "docs/sdks/languages.md";

/** Runs an example's commands from the manual, on a site of its own, with the reader's files in `folder`. */
async function runExample(heading, folder, photo) {
  const site = await newSite();
  mkdirSync(join(folder, "plinth-data"));
  writeFileSync(join(folder, "plinth-data/root-key"), (await newKey(site, ["objects:write", "images:use"])).key);
  writeFileSync(join(folder, "photo.jpg"), photo);
  // Go takes its libraries from Debian's packages, so that it downloads nothing.
  mkdirSync(join(folder, "src"));
  symlinkSync(resolve("sdk/examples/go"), join(folder, "src/plinth-example"));
  const env = { PLINTH_GRPC_ADDRESS: sharedAddress, GO111MODULE: "off", GOPATH: `${folder}:/usr/share/gocode` };
  const commands = sample(PAGE, heading).replace(/plinth-data|\w+\.jpg/g, (name) => join(folder, name));
  return { site, printed: await shell(commands, ".", env) };
}

test("one command generates both clients", async () => {
  rmSync("clients", { recursive: true, force: true });
  await shell(sample(PAGE, "Python, Go and other languages"));
  const protos = readdirSync("proto/plinth/v1").map((name) => name.replace(".proto", ""));
  await shell(`python3 -c "import ${protos.map((name) => `plinth.v1.${name}_pb2_grpc`)}"`, "clients/python");
  expect(readdirSync("clients/go/plinthv1")).toEqual(expect.arrayContaining(protos.map((name) => `${name}.pb.go`)));
});

test("it says how to install each missing plugin, and writes nothing", async () => {
  const folder = newFolder();
  const command = `PATH="${folder}" "${process.execPath}" scripts/clients.mjs --out "${folder}"`;
  await expect(shell(command)).rejects.toThrow(/pip install grpcio-tools.*protoc-gen-go@.*protoc-gen-go-grpc@/s);
  expect(readdirSync(folder)).toEqual([]);
});

test("it refuses another language", async () => {
  await expect(shell("node scripts/clients.mjs cobol")).rejects.toThrow("Allowed choices are python, go");
});

test.each(["Python", "Go"])("the %s example resizes, stores and reads a reason", async (language) => {
  const folder = newFolder();
  const { site, printed } = await runExample(language, folder, await quadrants(1500, 1000).jpeg().toBuffer());
  expect(printed.replace(/^Wrote .*\n/, "")).toBe(sample(PAGE, "The examples", "text"));
  expect(await sharp(join(folder, "small.jpg")).metadata()).toMatchObject({ format: "jpeg", width: 720, height: 480 });
  const stored = await site.collection("/Photos").get(language.toLowerCase());
  expect(stored.fields).toEqual({ file: "small.jpg", width: 720, height: 480 });
});

test.each(["Python", "Go"])("the %s example fails with the reason if its file is not an image", async (language) => {
  await expect(runExample(language, newFolder(), "not an image")).rejects.toThrow(/ERROR_REASON_IMAGE_UNREADABLE: \w/);
});
