import assert from "node:assert/strict";
import { ContentDefinition } from "../../sdk/dist/index.js";
import { compare, report, reportRatio } from "./measure.mjs";

const IN_FLIGHT = 32;
const HISTORIES = { short: 10, long: 10_000 };
const textOf = (n) => `Version ${n}. ${"Some words of a page. ".repeat(20)}`;

async function* history(name, count) {
  for (let from = 0; from < count; from += 1000) {
    const versions = Array.from({ length: Math.min(1000, count - from) }, (_, at) => ({
      name,
      text: textOf(from + at),
      publishTime: new Date(Date.UTC(2020, 0, 1, 0, from + at)),
    }));
    yield { versions };
  }
}

export async function run(stage, { rounds }) {
  const storage = await stage.postgres();
  if (!storage) return console.log("Skipped: neither Docker nor PostgreSQL 15+ was found.");
  const plinth = await stage.plinth(storage);
  for (const [name, count] of Object.entries(HISTORIES)) await plinth.content.importContent(history(name, count));
  const getContent = await stage.method(plinth, ContentDefinition, "getContent", "content:read");
  function reading(name) {
    const latest = textOf(HISTORIES[name] - 1);
    return async () => assert.equal((await getContent({ name })).version.text, latest);
  }

  const rates = await compare(
    { empty: await stage.emptyCall(), short: reading("short"), long: reading("long") },
    { callers: IN_FLIGHT, rounds },
  );
  report("an empty call to a bare grpc-js server", rates.empty, "/s");
  report("GetContent, 10 versions", rates.short, "/s");
  report("GetContent, 10,000 versions", rates.long, "/s");
  reportRatio("GetContent against the empty call", rates.short / rates.empty, { min: 0.75 });
  reportRatio("time with 10,000 versions against 10", rates.short / rates.long, { max: 1.5 });
}
