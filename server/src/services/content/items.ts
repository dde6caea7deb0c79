// Writes to the items themselves: creating, resolving, touching and purging them.
import { sql } from "kysely";
import type { ContentRef, PurgeItemRequest, UpdateItemRequest } from "#gen/content.js";
import { invalidField, notFound, PlinthError, quote, required } from "../../api/errors.js";
import { checkLimit } from "../../api/limits.js";
import type { Fragment } from "../../platform/db/sql/fragments.js";
import { checkItemName, checkNotes, type ItemName, label } from "./names.js";
import type { ContentSession } from "./repository.js";
import { recordHistoryChange } from "./timeline.js";
import { ITEM_ETAG } from "./versions.js";

type ItemNotes = Pick<UpdateItemRequest, "name" | "locale" | "description" | "instruction" | "previewUrl">;

export function checkItemNotes(input: ItemNotes, prefix = ""): ItemNotes {
  const { description, instruction, previewUrl } = input;
  checkNotes({ description, instruction, preview_url: previewUrl }, prefix);
  // An editor's interface renders the URL as a link, so other schemes are unsafe.
  if (previewUrl && !/^(https?:\/\/(?=[^\s/])|\/(?![/\\]))[^\p{Cc}]*$/iu.test(previewUrl)) {
    throw invalidField(
      `${prefix}preview_url`,
      `must be an http or https URL, or start with one "/", not ${quote(previewUrl)}`,
    );
  }
  return { ...checkItemName(input, prefix), description, instruction, previewUrl };
}

/** Creates the item if it is missing, sets the notes that are given, and returns its id. */
export async function putItem(
  { tx, siteId }: ContentSession,
  { name, locale, description, instruction, previewUrl }: ItemNotes,
): Promise<number> {
  const { rows } = await sql<{ id: number }>`
    insert into content_items as i (site_id, name, locale, description, instruction, preview_url)
    values (${siteId}, ${name}, ${locale}, ${description ?? ""}, ${instruction ?? ""}, ${previewUrl ?? ""})
    on conflict (site_id, name, locale) do update set description = coalesce(${description}, i.description),
      instruction = coalesce(${instruction}, i.instruction), preview_url = coalesce(${previewUrl}, i.preview_url)
    returning id
  `.execute(tx);
  return (rows[0] as { id: number }).id;
}

/** Says what a reference with neither a locale nor an etag names: the item that has no locale, or all of the name's. */
type BareName = "no locale" | "all locales";

/** Returns the ids of the items that a write names. Each reference must have one, and match its etag if it gives one. */
export async function resolveItems(
  { tx, siteId, limits }: ContentSession,
  refs: ContentRef[],
  field: (index: number) => string,
  bareName: BareName = "no locale",
): Promise<number[]> {
  checkLimit(limits, "batch_objects", refs.length, "the number of items");
  const items = refs.map(({ name, locale = "" }, at) => checkItemName({ name, locale }, field(at)));
  const takesAll = refs.map(({ locale, etag }) => bareName === "all locales" && locale === undefined && !etag);
  const { rows } = await sql<{ at: number; id: number | null; etag: string; newest: string | null }>`
    select ordinal::int - 1 as at, i.id, ${sql.raw(ITEM_ETAG)} as etag,
      (select id from content_versions where site_id = i.site_id and item_id = i.id order by publish_time desc limit 1) as newest
    from unnest(${items.map(({ name }) => name)}::text[], ${items.map(({ locale }) => locale)}::text[], ${takesAll}::boolean[])
      with ordinality as wanted (name, locale, takes_all, ordinal)
    left join lateral (
      select * from content_items where site_id = ${siteId} and name = wanted.name and (takes_all or locale = wanted.locale)
      order by name, locale offset 0
    ) i on true
    order by ordinal
  `.execute(tx);
  const ids = new Set<number>();
  for (const { at, id, etag, newest } of rows) {
    const [item, input] = [items[at] as ItemName, refs[at]?.etag];
    if (input && input !== etag && input !== newest) throw await etagMismatch({ tx, siteId }, item, input);
    if (id === null) throw notFound("content", label(item));
    ids.add(id);
  }
  return [...ids];
}

/**
 * A read may have fallen back to another locale, and then reading again cannot help. Naming that locale reveals nothing,
 * as only a read of it gives its etag.
 */
async function etagMismatch({ tx, siteId }: Pick<ContentSession, "tx" | "siteId">, item: ItemName, etag: string) {
  const { rows } = await sql<{ locale: string }>`
    select i.locale from content_items i where i.site_id = ${siteId} and i.name = ${item.name} and i.locale <> ${item.locale}
      and (${sql.raw(ITEM_ETAG)} = ${etag}
        or exists (select from content_versions where site_id = i.site_id and item_id = i.id and id = ${etag}))
  `.execute(tx);
  const [name, other] = [label(item), rows[0]?.locale];
  if (other === undefined)
    return new PlinthError("ETAG_MISMATCH", `${quote(name)} has changed since it was read; read it again`, { name });
  const where = (locale: string) => (locale ? `in the locale ${quote(locale)}` : "with no locale");
  const problem = `the etag is that of ${quote(item.name)} ${where(other)}, but the call names it ${where(item.locale)}`;
  const advice = `set locale to ${quote(other)} to change what was read, or leave out the etag to write a translation`;
  return new PlinthError("ETAG_MISMATCH", `${problem}; ${advice}`, { name, etag_locale: other });
}

/** Turns a request's `items` or `all` into a condition on the item `i`. */
export async function itemSelection(
  session: ContentSession,
  { items, all }: { items: ContentRef[]; all: boolean },
  bareName: BareName = "all locales",
): Promise<Fragment> {
  if (!items.length === !all) throw invalidField("items", "or all must be given, and not both");
  const ids = all ? undefined : await resolveItems(session, items, (at) => `items[${at}].`, bareName);
  return sql`i.site_id = ${session.siteId} and ${ids ? sql`i.id = any(${ids})` : sql`true`}`;
}

export const wouldLoseData = (item: ItemName, problem: string): PlinthError =>
  new PlinthError("WOULD_LOSE_DATA", `${quote(label(item))} ${problem}`, { name: label(item) });

/** Gives the items new etags, and has the typed ones projected. `ids` is a list, or SQL for an array. */
export async function touchItems({ tx, siteId, entries }: ContentSession, ids: number[] | Fragment): Promise<void> {
  const { rows } = await sql<ItemName>`
    update content_items set revision = gen_random_uuid() where site_id = ${siteId} and id = any(${ids})
    ${sql.raw(entries ? "returning name, locale" : "")}
  `.execute(tx);
  entries?.touch(rows);
}

/** Deletes an item, and the releases that held nothing else. */
export async function purgeItem(session: ContentSession, { item }: PurgeItemRequest): Promise<void> {
  const { tx, siteId } = session;
  const [id] = await resolveItems(session, [required(item, "item")], () => "item.");
  await recordHistoryChange(session, [id as number]);
  await sql`
    delete from content_releases r where site_id = ${siteId}
      and publish_time in (select publish_time from content_versions where site_id = ${siteId} and item_id = ${id})
      and not exists (select from content_versions where site_id = ${siteId} and publish_time = r.publish_time and item_id <> ${id})
  `.execute(tx);
  const { rows } = await sql<ItemName>`
    delete from content_items where site_id = ${siteId} and id = ${id} returning name, locale
  `.execute(tx);
  session.entries?.touch(rows);
  await session.entries?.settle({ changesHistory: true });
}
