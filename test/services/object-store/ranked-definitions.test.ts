// The settings of ranked search in a definition.
import { expect, test } from "vitest";
import { refused } from "../../support/plinth.ts";
import { newStore } from "../../support/store.ts";

const store = await newStore();
const title = { name: "title", type: "FIELD_TYPE_TEXT", searchWeight: 2 };
const language = (more = {}) => ({ name: "lang", type: "FIELD_TYPE_TEXT", ...more });

test.each([
  ...[-1, 100.5].map((searchWeight) => [{ fields: [{ ...title, searchWeight }] }, "fields[0].search_weight"]),
  ...["INTEGER", "TIME", "OBJECT"].map((type) => [
    { fields: [{ ...title, type: `FIELD_TYPE_${type}` }] },
    "fields[0].search_weight",
  ]),
  ...["english", "en_US", "e", " "].map((searchLanguage) => [{ searchLanguage }, "search_language"]),
  [{ fields: [], searchLanguage: "en" }, "search_language"],
  [{ fields: [], synonyms: [{ terms: ["a", "b"] }] }, "synonyms"],
  [{ searchLanguageField: "lang" }, "search_language_field"],
  [{ fields: [title, language({ list: true })], searchLanguageField: "lang" }, "search_language_field"],
  [{ fields: [title, language({ name: "a.lang" })], searchLanguageField: "a.lang" }, "search_language_field"],
  [{ synonyms: [{ terms: ["sofa, couch"] }] }, "synonyms[0].terms"],
  [{ synonyms: [{ terms: ["sofa", " - "] }] }, "synonyms[0].terms[1]"],
  [{ synonyms: [{ terms: ["x".repeat(101), "y"] }] }, "synonyms[0].terms[0]"],
])("%j is refused at %s", async (spec, field) => {
  await refused(store.defineCollection({ collection: "/Refused", fields: [title], ...spec }), "FIELD_INVALID", {
    field,
  });
});

const WHOLE = {
  fields: [title, language()],
  searchLanguage: "pt-BR",
  searchLanguageField: "lang",
  synonyms: [{ terms: ["sofa", "couch"], oneWay: true }],
};

test.each([
  [{ fields: [{ ...title, searchWeight: 0 }, language({ searchWeight: 1 })] }, 'fields["title"].search_weight'],
  [{ searchLanguage: "" }, "search_language"],
  [{ searchLanguageField: "" }, "search_language_field"],
  [{ synonyms: [] }, "synonyms"],
])("%j drops %s only if that is meant", async (less, dropped) => {
  const collection = "/Kept";
  const { definition } = await store.defineCollection({ collection, ...WHOLE, replace: true });
  expect((await store.getDefinition({ collection })).definition).toMatchObject(WHOLE);
  await refused(store.defineCollection({ collection, ...WHOLE, ...less }), "WOULD_LOSE_DATA", { dropped });
  const changed = await store.defineCollection({ collection, ...WHOLE, ...less, etag: definition.etag });
  expect(changed.definition.etag).not.toBe(definition.etag);
});

test("a renamed language field must be named anew", async () => {
  await store.defineCollection({ collection: "/Renamed", ...WHOLE });
  const renamed = {
    collection: "/Renamed",
    ...WHOLE,
    fields: [title, language({ name: "locale", renamedFrom: "lang" })],
  };
  await refused(store.defineCollection(renamed), "FIELD_INVALID", { field: "search_language_field" });
  await store.defineCollection({ ...renamed, searchLanguageField: "locale" });
});
