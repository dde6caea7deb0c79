// Generates docs/api, sdk/src/gen and the Python SDK's generated files from proto/, and corrects and adapts ts-proto's output.
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { generatePython } from "./python/generate.mjs";
import { readApi } from "./reference/api.mjs";
import { referencePages } from "./reference/pages.mjs";
import { buf, root } from "./run.mjs";
import { adapt } from "./sdk-types/adapt.mjs";

const CORRECTIONS = [
  // A time before 1970 must not get negative nanoseconds.
  ["Math.trunc(date.getTime() / 1_000)", "Math.floor(date.getTime() / 1_000)"],
  ["(date.getTime() % 1_000) * 1_000_000", "(date.getTime() - seconds * 1_000) * 1_000_000"],
  // Floating point would round .9999999 up into the next second.
  ["millis += (t.nanos || 0) / 1_000_000", "millis += Math.floor((t.nanos || 0) / 1_000_000)"],
  // Each level of JSON takes three messages, so 100 is less than the server's depth limits allow.
  ["previousRecursionDepth >= 100", "previousRecursionDepth >= 500"],
  // Every file with a stream would export this, and the SDK exports them all.
  ["export type ServerStreamingMethodResult", "type ServerStreamingMethodResult"],
];

buf("generate");
const folder = join(root, "sdk/src/gen");
// The method option is read from the descriptor set; nothing imports these.
for (const unused of ["google/protobuf/descriptor.ts", "plinth/v1/options.ts"]) rmSync(join(folder, unused));

const unapplied = new Set(CORRECTIONS);
for (const name of readdirSync(folder, { recursive: true }).filter((file) => file.endsWith(".ts"))) {
  let code = readFileSync(join(folder, name), "utf8");
  for (const correction of CORRECTIONS) {
    if (code.includes(correction[0])) unapplied.delete(correction);
    code = code.replaceAll(...correction);
  }
  writeFileSync(join(folder, name), code);
}
for (const [wrong] of unapplied) throw new Error(`ts-proto no longer writes "${wrong}": review this correction.`);

const descriptors = join(mkdtempSync(join(tmpdir(), "plinth-")), "descriptors.binpb");
buf("build", "--as-file-descriptor-set", "--output", descriptors);
const descriptorSet = readFileSync(descriptors);
rmSync(dirname(descriptors), { recursive: true });

const api = readApi(descriptorSet);
const { types, isAlwaysSet } = api;
const messages = types.filter(({ kind }) => kind === "message");
for (const file of new Set(messages.map((message) => message.file))) {
  const path = join(folder, `${file.name}.ts`);
  const own = messages.filter((message) => message.file === file);
  writeFileSync(path, adapt(readFileSync(path, "utf8"), own, isAlwaysSet));
}

const pages = referencePages(descriptorSet);
const reference = join(root, "docs/api");
rmSync(reference, { recursive: true, force: true });
mkdirSync(reference);
for (const [name, text] of pages) writeFileSync(join(reference, name), text);

generatePython(api);
