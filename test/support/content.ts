import { newKey, newSite } from "./plinth.ts";

export const PREVIEW = { kind: { $case: "preview", value: true } };
export const asOf = (value) => ({ kind: { $case: "asOf", value } });
export const byId = (value) => ({ kind: { $case: "versionId", value } });
export const byView = (value) => ({ kind: { $case: "view", value } });
export const KEEP = { scheduled: "SCHEDULED_VERSIONS_KEEP" };
export const DROP = { scheduled: "SCHEDULED_VERSIONS_DROP" };
export const inMs = (ms) => new Date(Date.now() + ms);

/** Creates a site with two Content clients: `editor` has the root key, and `visitor` only content:read. */
export async function newContent(address = undefined) {
  const site = await newSite(address);
  const editor = site.content;
  /** Saves `{ name: text }`; a name may be "name@locale". */
  async function save(texts) {
    for (const [key, text] of Object.entries(texts)) await editor.saveDraft({ ...ref(key), text });
  }
  return {
    site,
    editor,
    visitor: (await newKey(site, ["content:read"])).content,
    save,
    /** Saves and publishes the texts, and returns the release. */
    async release(texts, more = {}) {
      await save(texts);
      return (await editor.publish({ items: Object.keys(texts).map(ref), ...more })).release;
    },
  };
}

export function ref(key) {
  const [name, locale = ""] = key.split("@");
  return { name, locale };
}

/** Returns an item's text, or undefined if the view has no version of it. */
export const textOf = (content, key, view = undefined) =>
  content.getContent({ ...ref(key), view }).then(
    ({ version }) => version.text,
    (error) => (error.status === "NOT_FOUND" ? undefined : Promise.reject(error)),
  );

/** Returns the texts of an item's earlier drafts, newest first, read in pages of 60. */
export async function earlierTexts(content, key, pageToken = "") {
  const { drafts, nextPageToken } = await content.listEarlierDrafts({ ...ref(key), pageSize: 60, pageToken });
  const texts = await Promise.all(drafts.map(async ({ id }) => (await content.getVersion({ id })).version.text));
  return nextPageToken ? [...texts, ...(await earlierTexts(content, key, nextPageToken))] : texts;
}
