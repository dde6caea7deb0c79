// Random histories of typed entries must be accepted, refused and read as the model says, in every view.
import fc from "fast-check";
import { expect, test } from "vitest";
import { KEEP, newContent, ref } from "../../../support/content.ts";
import { postgresUrl } from "../../../support/plinth.ts";
import { Model } from "./model.ts";
import { anyRead, checkReads, ranking, viewsOf } from "./reads.ts";
import { anyWrite, KEYS, WRITES } from "./writes.ts";

/** Each history starts with a type, a fallback locale, a product, an author and two articles. */
const OPENING = [
  { act: "toggleProduct" },
  { act: "setFallback", locales: ["en"] },
  { act: "define", type: { isUnique: true, isIndexed: true, noteType: "string" } },
  { act: "save", key: "authors/ann@en", author: { name: "Ann" } },
  { act: "save", key: "articles/a@", article: { title: "harbour", slug: "p", rank: 1, tags: ["x"], author: "ann" } },
  { act: "save", key: "articles/b@de", article: { title: "mountain", slug: "q", rank: 2, tags: ["x", "y"] } },
  { act: "publish", targets: ["authors/ann", "articles/a", "articles/b"], choice: KEEP },
];

async function newWorld() {
  const { site, editor, visitor } = await newContent();
  await site.objectStore.defineCollection({ collection: "/Products" });
  await editor.defineContentType({ prefix: "authors/", fields: [{ name: "name", type: "FIELD_TYPE_TEXT" }] });
  for (const key of KEYS) await editor.updateItem(ref(key));
  const { previewToken } = await editor.createPreviewToken({});
  return { site, visitor, previewToken, model: new Model() };
}

/** Makes a write, which must be refused just if the model would then break a rule. It returns the rules that it broke. */
async function write(world, step) {
  const changed = world.model.copy();
  const call = WRITES[step.act](changed, step);
  if (!call) return [];
  const violations = changed.violations();
  const error = await call(world.site).then(
    () => undefined,
    (error) => (violations.length && error.reason ? error : Promise.reject(error)),
  );
  if (!violations.length) world.model = changed;
  else
    expect(error?.status ?? "accepted", JSON.stringify(violations)).toMatch(
      /INVALID_ARGUMENT|FAILED_PRECONDITION|ALREADY_EXISTS/,
    );
  if (["publish", "unpublish", "cancel", "rollBack", "setFallback"].includes(step.act)) {
    const told = JSON.stringify(error?.violations);
    expect(
      violations.filter(({ names }) => !names.some((name) => told.includes(name))),
      told,
    ).toEqual([]);
  }
  return violations.map(({ rule }) => rule);
}

/** Adds to a failure what is needed to understand it, as the history is not shrunk. */
const explained = (attempt, context) =>
  attempt.catch((cause) => Promise.reject(new Error(JSON.stringify(context), { cause })));

const check = (world, view, read) =>
  explained(checkReads(world, world.model, view, read), { read, view, model: world.model });

test("a random history of typed entries matches the model", async () => {
  const refusals = new Set();
  const anySteps = fc.array(fc.tuple(anyWrite, anyRead), { minLength: 25, maxLength: 35 });
  const property = fc.asyncProperty(anySteps, async (steps) => {
    const [world, start] = [await newWorld(), Date.now()];
    for (const step of OPENING) await write(world, step);
    for (const [at, [step, read]] of steps.entries()) {
      // No two scheduled releases ask for the same time.
      const publishTime = step.hoursAhead ? new Date(start + step.hoursAhead * 3_600_000 + at * 1000) : undefined;
      const isSecret = world.model.type && (publishTime || ["save", "cancel", "discard", "revert"].includes(step.act));
      const before = isSecret && (await ranking(world));
      for (const act of step.act === "saveAndPublish" ? ["save", "publish"] : [step.act]) {
        const change = { targets: [step.key], ...step, act, publishTime };
        for (const rule of await explained(write(world, change), { change, model: world.model })) refusals.add(rule);
      }
      if (isSecret) expect(await ranking(world)).toEqual(before);

      const views = viewsOf(world.model);
      for (const view of [views[at % 2], views[read.pick % views.length]]) await check(world, view, read);
    }
    for (const [at, view] of viewsOf(world.model).entries()) await check(world, view, steps[at % steps.length][1]);
  });
  // Each database gets other histories. Shrinking one that fails would outlast the test's time.
  const { SEED = postgresUrl ? 2 : 1, RUNS = 4 } = process.env;
  await fc.assert(property, { seed: Number(SEED), numRuns: Number(RUNS), endOnFailure: true, unbiased: true });
  expect([...refusals].sort()).toEqual(["reference", "rule", "type", "unique"]);
});
