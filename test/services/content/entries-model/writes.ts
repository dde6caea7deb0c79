// The model test's writes. Each changes a copy of the model, and returns the call that should do the same on the server.
import fc from "fast-check";
import { expect } from "vitest";
import { DROP, KEEP, ref } from "../../../support/content.ts";
import { articleFields, isArticle, linkTo, nameOf } from "./model.ts";

const ARTICLES = ["articles/a", "articles/b", "articles/c/d"];
export const NAMES = [...ARTICLES, "authors/ann", "authors/bob"];
const LOCALES = ["", "de", "en"];
export const KEYS = NAMES.flatMap((name) => LOCALES.map((locale) => `${name}@${locale}`));
export const WORDS = ["elephant", "harbour", "mountain"];

const one = fc.constantFrom;
/** Gives one of the values in `percent` of the cases, and else undefined. */
const sometimes = (percent, ...values) =>
  fc.oneof({ weight: 100 - percent, arbitrary: one(undefined) }, { weight: percent, arbitrary: one(...values) });

const article = fc.record({
  title: sometimes(95, ...WORDS, "harbour mountain", "elephant harbour"),
  slug: sometimes(80, "p", "q", "r", "s"),
  rank: sometimes(80, 0, 1, 1, 2, 2, 3),
  tags: sometimes(80, [], ["x"], ["x"], ["y"], ["y"], ["x", "y"], ["x", "y"], ["y", "z"], 7),
  kind: sometimes(30, "post", "page"),
  note: sometimes(10, "text", 5),
  author: sometimes(60, "ann", "bob"),
  product: sometimes(20, "tea"),
  body: sometimes(25, ...NAMES.map(linkTo)),
});
const type = fc.record({
  isUnique: one(true, true, false),
  isCapped: one(false, false, true),
  isIndexed: fc.boolean(),
  hasDefault: fc.boolean(),
  noteType: one("string", "number"),
});
const target = fc.oneof(one(...KEYS), one(...NAMES));
const releasing = { hoursAhead: one(0, 0, 0, 1, 2, 3), choice: one(KEEP, DROP) };
const saving = { key: one(...KEYS), article, author: fc.record({ name: one("Ann", "Bob") }) };
const targets = fc.array(target, { minLength: 1, maxLength: 3 });
const act = (weight, name, fields) => ({ weight, arbitrary: fc.record({ act: one(name), ...fields }) });

export const anyWrite = fc.oneof(
  act(5, "save", saving),
  act(9, "saveAndPublish", { ...saving, ...releasing }),
  act(3, "publish", { targets, ...releasing }),
  act(4, "unpublish", { targets, ...releasing }),
  act(3, "cancel", { pick: fc.nat() }),
  act(3, "rollBack", { pick: fc.nat(), choice: releasing.choice }),
  act(1, "revert", { targets, pick: fc.nat() }),
  act(1, "discard", saving),
  act(1, "purge", saving),
  act(3, "define", { type }),
  act(1, "deleteType", {}),
  act(1, "toggleProduct", {}),
  act(1, "setFallback", { locales: one([], ["de"], ["en"], ["en-GB", "de"]) }),
);

/** A target is a key or a bare name. */
const refOf = (target) => (target.includes("@") ? ref(target) : { name: target });
const keysOf = (targets) => KEYS.filter((key) => targets.includes(key) || targets.includes(nameOf(key)));
const itemsOf = (keys, fieldsOf) => Object.fromEntries(keys.map((key) => [key, fieldsOf(key)]));
const chosen = (list, pick) => list[pick % list.length];
const past = (model) => model.releases.filter(({ isScheduled }) => !isScheduled);

/** Checks the release that a call made, and gives the model's its id and time. */
async function recorded(planned, call) {
  const { release } = await call;
  const keys = release?.items.map(({ name, locale }) => `${name}@${locale}`) ?? [];
  expect(keys.sort()).toEqual(Object.keys(planned.items).sort());
  if (release) Object.assign(planned, { id: release.id, time: +release.publishTime });
}

export const WRITES = {
  save(model, { key, article, author }) {
    const text = JSON.stringify(isArticle(key) ? article : author);
    model.drafts[key] = JSON.parse(text);
    return ({ content }) => content.saveDraft({ ...ref(key), text, mimeType: "application/json" });
  },
  publish(model, { targets, publishTime, choice }) {
    const keys = keysOf(targets).filter((key) => model.drafts[key]);
    const items = itemsOf(keys, (key) => model.drafts[key]);
    const planned = model.release(items, publishTime?.getTime(), choice === DROP ? keys : []);
    for (const key of keys) delete model.drafts[key];
    return ({ content }) => recorded(planned, content.publish({ items: targets.map(refOf), publishTime, ...choice }));
  },
  unpublish(model, { targets, publishTime, choice }) {
    const [keys, live] = [keysOf(targets), model.at(publishTime?.getTime() ?? model.now)];
    const withdrawn = keys.filter((key) => live[key]);
    const planned = model.release(
      itemsOf(withdrawn, () => null),
      publishTime?.getTime(),
      choice === DROP ? keys : [],
    );
    return ({ content }) => recorded(planned, content.unpublish({ items: targets.map(refOf), publishTime, ...choice }));
  },
  cancel(model, { pick }) {
    const release = chosen(model.scheduled, pick);
    if (!release) return undefined;
    model.releases = model.releases.filter((other) => other !== release);
    for (const [key, fields] of Object.entries(release.items)) if (fields) model.drafts[key] ??= fields;
    return ({ content }) => content.cancelRelease({ id: release.id, keepNewerDrafts: true });
  },
  rollBack(model, { pick, choice }) {
    // Undoing the first release would leave little to read.
    const release = chosen(past(model).slice(1), pick);
    if (!release) return undefined;
    const [keys, before] = [Object.keys(release.items), model.at(release.time - 1)];
    const items = itemsOf(keys, (key) => before[key] ?? null);
    const planned = model.release(items, undefined, choice === DROP ? keys : []);
    return ({ content }) =>
      recorded(planned, content.rollBack({ releaseId: release.id, overwriteLater: true, ...choice }));
  },
  revert(model, { targets, pick }) {
    const time = chosen(past(model), pick)?.time;
    if (!time) return undefined;
    const [old, live, preview] = [model.at(time), model.at(model.now), model.preview];
    const isOld = (items, key) => JSON.stringify(items[key]) === JSON.stringify(old[key]);
    for (const key of keysOf(targets).filter((key) => old[key] && !isOld(preview, key))) {
      model.drafts[key] = old[key];
      if (isOld(live, key) && !model.scheduled.some(({ items }) => items[key])) delete model.drafts[key];
    }
    return ({ content }) => content.revert({ items: targets.map(refOf), time: new Date(time), overwriteDrafts: true });
  },
  discard(model, { key }) {
    delete model.drafts[key];
    return ({ content }) => content.discardDraft({ item: ref(key) });
  },
  purge(model, { key }) {
    for (const items of [model.drafts, ...model.releases.map(({ items }) => items)]) delete items[key];
    model.releases = model.releases.filter(({ items }) => Object.keys(items).length);
    return ({ content }) => content.purgeItem({ item: ref(key) }).then(() => content.updateItem(ref(key)));
  },
  define(model, { type }) {
    model.type = type;
    const indexes = type.isIndexed ? [{ fields: ["kind", "-rank"] }] : [];
    return ({ content }) =>
      content.defineContentType({ prefix: "articles/", fields: articleFields(type), indexes, replace: true });
  },
  deleteType(model) {
    if (!model.type) return undefined;
    model.type = undefined;
    return ({ content }) => content.deleteContentType({ prefix: "articles/" });
  },
  toggleProduct(model) {
    const method = model.products.length ? "deleteObject" : "putObject";
    model.products = model.products.length ? [] : ["tea"];
    return ({ objectStore }) => objectStore[method]({ path: "/Products/tea" });
  },
  setFallback(model, { locales }) {
    model.fallback = locales;
    return ({ content }) => content.setContentSettings({ fallbackLocales: locales });
  },
};
