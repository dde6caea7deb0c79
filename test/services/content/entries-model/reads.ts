// The model test's reads, each with the answer that the model gives.
import fc from "fast-check";
import { expect } from "vitest";
import { asOf, PREVIEW } from "../../../support/content.ts";
import { where } from "../../../support/store.ts";
import { isArticle, linkIn } from "./model.ts";
import { NAMES, WORDS } from "./writes.ts";

/** A test gets an article's fields, and those of its author in the same view. */
const FILTERS = {
  "": () => true,
  "rank >= 1": ({ rank }) => rank >= 1,
  "not rank = 1": ({ rank }) => rank !== 1,
  'tags = "y"': ({ tags }) => Array.isArray(tags) && tags.includes("y"),
  'slug in ["p", "q"]': ({ slug }) => slug === "p" || slug === "q",
  'kind = "post"': ({ kind }) => kind === "post",
  'author = "ann"': ({ author }) => author === "ann",
  'author.name = "Ann"': (_, author) => author?.name === "Ann",
  'not author.name = "Ann" or rank = 2': ({ rank }, author) => author?.name !== "Ann" || rank === 2,
};
const MISSPELLED = { elephamt: "elephant", mountian: "mountain" };

export const anyRead = fc.record({
  locale: fc.constantFrom("", "de", "de-CH", "en", "fr"),
  fallback: fc.constantFrom(undefined, undefined, [], ["en"], ["de", "en"]),
  filter: fc.oneof(fc.constant(""), fc.constantFrom(...Object.keys(FILTERS))),
  orderBy: fc.constantFrom("#id", "rank", "-rank", "slug"),
  query: fc.oneof(fc.constant(""), fc.constantFrom("", ...WORDS, ...Object.keys(MISSPELLED))),
  pageSize: fc.constantFrom(1, 2, 100, 100),
  pick: fc.nat(),
});

/** Returns the live view, the preview, and the views at and just before each release. */
export function viewsOf(model) {
  const times = model.releases.flatMap(({ time, isScheduled }) =>
    [time - 1, time].map((at) => ({ view: asOf(new Date(at)), items: model.at(at), isSecret: isScheduled })),
  );
  return [{ items: model.at(model.now) }, { view: PREVIEW, items: model.preview, isSecret: true }, ...times];
}

const brief = ({ name, locale, fields }) => ({ name, locale, fields });
const byName = (a, b) => (a.name < b.name ? -1 : 1);

/** A missing value sorts lowest. The sort is stable, so ties stay in the order of their names. */
function ordered(entries, orderBy) {
  const [field, sign] = orderBy.startsWith("-") ? [orderBy.slice(1), -1] : [orderBy, 1];
  const sortKey = ({ fields }) => String(fields[field] ?? "");
  return entries.toSorted((a, b) => sign * sortKey(a).localeCompare(sortKey(b)));
}

function tagCounts(entries) {
  const counts = {};
  for (const tag of entries.flatMap(({ fields }) => fields.tags ?? [])) counts[tag] = (counts[tag] ?? 0) + 1;
  return counts;
}

/** The time must be that of a scheduled release, and no later than the first one that changes `resultAt`. */
function checkNextChange(model, { view, isSecret }, time, resultAt) {
  if (view && view !== PREVIEW) expect(time).toBeUndefined();
  if (view || isSecret) return;
  const times = model.scheduled.map((release) => release.time);
  const textAt = (at) => JSON.stringify(resultAt(model.at(at)));
  expect([...times, undefined]).toContain(time?.getTime());
  expect(time?.getTime() ?? Infinity).toBeLessThanOrEqual(
    times.find((at) => textAt(at) !== textAt(model.now)) ?? Infinity,
  );
}

/** Reads with the content:read key, which gets a preview token only for the views that need one. */
export async function checkReads({ visitor, previewToken }, model, seen, read) {
  const { locale, filter, orderBy, query, pageSize } = read;
  const view = seen.isSecret ? { ...seen.view, previewToken } : seen.view;
  const reading = { view, locale, fallback: read.fallback && { locales: read.fallback } };
  const entriesIn = (items) => model.entries(items, locale, read.fallback);
  const entries = entriesIn(seen.items);

  const batch = await visitor.batchGetContent({ names: NAMES, ...reading });
  expect(batch.versions.map(({ name, locale, text }) => [name, locale, JSON.parse(text)])).toEqual(
    entries.map(({ name, locale, stored }) => [name, locale, stored]),
  );
  checkNextChange(model, seen, batch.nextChangeTime, entriesIn);
  if (!model.type) return;

  const word = MISSPELLED[query] ?? query;
  const hasWord = ({ fields }) => !word || fields.title?.includes(word);
  const find = (all, name) => all.find((entry) => entry.name === name);
  const matchesIn = (all) =>
    all
      .filter((entry) => isArticle(entry.name) && hasWord(entry))
      .filter(({ fields }) => FILTERS[filter](fields, find(all, `authors/${fields.author}`)?.fields));
  const includedBy = (page, all) =>
    all.filter(({ name }) => page.some(({ fields }) => [`authors/${fields.author}`, linkIn(fields)].includes(name)));
  const matches = ordered(matchesIn(entries), orderBy);
  const request = {
    ...{
      prefix: "articles/",
      ...reading,
      filter: filter ? where(filter) : undefined,
      orderBy: [orderBy],
      query,
      pageSize,
      count: true,
    },
    aggregations: [{ kind: { $case: "countBy", value: "tags" } }, { kind: { $case: "sum", value: "rank" } }],
    expand: ["author", "body"],
  };

  let [pageToken, start] = ["", 0];
  do {
    const response = await visitor.searchContent({ ...request, pageToken });
    const page = matches.slice(start, start + pageSize);
    expect(response.entries.map(brief)).toEqual(page.map(brief));
    expect(response.includedEntries.map(brief).sort(byName)).toEqual(includedBy(page, entries).map(brief));
    expect(response.totalSize).toBe(matches.length);
    const [tags, ranks] = response.results;
    expect(Object.fromEntries(tags.valueCounts.map((one) => [one.value, one.objectCount]))).toEqual(tagCounts(matches));
    expect(ranks.value).toBe(matches.reduce((sum, { fields }) => sum + (fields.rank ?? 0), 0));
    // A suggestion may only be a word that the view holds.
    if (response.queryResult?.correctedQuery) expect(entries.filter(hasWord)).not.toEqual([]);
    checkNextChange(model, seen, response.nextChangeTime, (items) => {
      const all = entriesIn(items);
      return [matchesIn(all), includedBy(ordered(matchesIn(all), orderBy).slice(start, start + pageSize), all)];
    });
    [pageToken, start] = [response.nextPageToken, start + pageSize];
  } while (pageToken);
  expect(start).toBeGreaterThanOrEqual(matches.length);
}

/** Returns a visitor's ranked results, which no draft or scheduled version may move. */
export async function ranking({ visitor }) {
  const request = { prefix: "articles/", locale: "de", fallback: { locales: ["en"] }, highlight: true };
  const query = "elephamt harbour mountain";
  const { entries, queryResult } = await visitor.searchContent({ ...request, query, queryMatch: "QUERY_MATCH_ANY" });
  return { entries, queryResult };
}
