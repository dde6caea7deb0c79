// npm run bench -- [--rounds N] [--photo FILE] [--objects N] [--mirrored N] [--busy-objects N]
//   [--products N] [--many-products N] [--database postgres|embedded] [NAME…]
import { availableParallelism, cpus } from "node:os";
import { parseArgs } from "node:util";
import { install } from "../install.mjs";
import { Stage } from "./stage.mjs";

const BENCHMARKS = [
  "images",
  "drawing",
  "text",
  "delivery",
  "collections",
  "references",
  "search",
  "store",
  "store-embedded",
  "watchers",
  "identity",
  "content",
  "entries",
  "latency",
  "start",
  "mirror",
  "pages",
  "overload",
  "backup",
  "long-work",
];

const { values, positionals } = parseArgs({
  options: {
    rounds: { type: "string", default: "15" },
    photo: { type: "string" },
    objects: { type: "string", default: "1000000" },
    mirrored: { type: "string", default: "10000" },
    "busy-objects": { type: "string", default: "100000" },
    products: { type: "string", default: "100000" },
    "many-products": { type: "string", default: "1000000" },
    database: { type: "string" },
  },
  allowPositionals: true,
});
const unknown = positionals.find((name) => !BENCHMARKS.includes(name));
if (unknown) throw new Error(`There is no benchmark "${unknown}"; there are ${BENCHMARKS.join(", ")}.`);

install("scripts/bench/peers");
console.log(
  `${availableParallelism()} cores of ${cpus()[0].model}, Node ${process.versions.node}; medians of ${values.rounds} rounds`,
);
for (const name of positionals.length ? positionals : BENCHMARKS) {
  console.log(`\n== ${name}`);
  const stage = new Stage();
  try {
    await (await import(`./${name}.mjs`)).run(stage, { ...values, rounds: Number(values.rounds) });
  } finally {
    await stage.close();
  }
}
