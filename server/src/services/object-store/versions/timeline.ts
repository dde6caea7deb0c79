// Checks versions against each other, at every instant from a given one on, and so in the scheduled releases too. It
// runs on the rows that a write has just stored, and the write rolls back if it finds a violation. Drafts take no part.
//
// A unique value belongs to one name at a time, whatever the locale. A reference to an entry holds while its target
// does in a locale of the referring version's chain. Only the changed objects are read, and those that one strands.
import type { Caller } from "../../../api/caller.js";
import { type FieldViolation, quote } from "../../../api/errors.js";
import { reachesAll } from "../../../api/key-paths.js";
import { prepared } from "../../../platform/db/database.js";
import { BATCH_BYTES } from "../../../platform/db/sql/cursor.js";
import { lockImagesForUse } from "../../assets/index.js";
import type { Definition } from "../definitions/definition.js";
import { MAX_VIOLATIONS } from "../definitions/rules.js";
import { successor } from "../index-entries.js";
import type { ObjectRow } from "../objects.js";
import { isVersionedId, Path } from "../paths.js";
import { loadObjects } from "../read.js";
import { entryPrefixOf } from "../references/links.js";
import type { WriteContext } from "../write/context.js";
import { SLICE_ENTRIES, uniqueViolations } from "../write/flush.js";
import { hasLinks, nameTarget, type VersionClaim, versionClaims, versionLinkEntry } from "./links.js";
import { millisecondsOf, sqlTime, type VersionKey, versionLabel } from "./rows.js";
import { indexEntriesOf } from "./write.js";

type Version = VersionKey & ObjectRow;
type ObjectKey = Pick<VersionKey, "key" | "locale">;

/** It stops after the row that fills a batch. */
const selectRows = prepared<Version & { ordinal: number }>(
  "select_timeline",
  `select ordinal::int, key, key as path, locale, etag, create_time, update_time,
    ${millisecondsOf("valid_from")} as "validFrom", ${millisecondsOf("valid_to")} as "validTo", fields
  from (
    select ordinal, v.*, sum(size) over (order by ordinal, valid_to) - size as total
    from unnest($2::text[], $3::text[], $4::timestamptz[]) with ordinality as wanted (key, locale, after, ordinal), lateral (
      select * from object_versions
      where site_id = $1 and key = wanted.key and valid_to > after and locale = wanted.locale and valid_from < 'infinity'
      order by valid_to
    ) v
  ) found where total < ${BATCH_BYTES} order by ordinal, valid_to`,
);

const SPANS = "$2::text[], $3::timestamptz[], $4::timestamptz[]";

const selectHolders = prepared<VersionKey & { ordinal: number }>(
  "select_unique_holders",
  `select ordinal::int, holder.*
  from unnest(${SPANS}, $5::bytea[]) with ordinality as wanted (key, valid_from, valid_to, entry, ordinal), lateral (
    select key, locale, ${millisecondsOf("valid_from")} as "validFrom", ${millisecondsOf("valid_to")} as "validTo"
    from version_entries
    where site_id = $1 and entry between wanted.entry and wanted.entry and key <> wanted.key
      and valid_from < wanted.valid_to and valid_to > wanted.valid_from
    order by entry, key limit 1
  ) holder`,
);

/**
 * Selects, as `spans`, the times at which the object `wanted` holds in a locale that meets a condition. A draft's range
 * is empty.
 */
const held = (condition: string) => `lateral (
  select coalesce(range_agg(span), '{}') as spans from (
    select tstzrange(valid_from, valid_to) as span from object_versions v
    where site_id = $1 and key = wanted.key and valid_to > wanted.valid_from and ${condition} order by valid_to
  ) found
)`;

/** Holds if `v` is in a locale's chain: the locale itself, a parent, one of the fallbacks in $6, or no locale. */
const inChainOf = (locale: string) =>
  `(starts_with(${locale} || '-', v.locale || '-') or v.locale = any($6::text[]) or v.locale = '')`;

const rangeOf = (row: string) => `tstzmultirange(tstzrange(${row}.valid_from, ${row}.valid_to))`;

const selectGaps = prepared<{ ordinal: number; time: number }>(
  "select_gaps",
  `select ordinal::int, ${millisecondsOf("lower(gaps)")} as time
  from unnest(${SPANS}, $5::text[]) with ordinality as wanted (key, valid_from, valid_to, locale, ordinal),
    ${held(inChainOf("wanted.locale"))} chain, lateral (select ${rangeOf("wanted")} - chain.spans as gaps) missing
  where not isempty(gaps)`,
);

/** A change to one locale can strand a referrer only where that locale has a gap, so most writes read no referrer. */
const selectStranded = prepared<ObjectKey>(
  "select_stranded_referrers",
  `select distinct referrer.*
  from unnest(${SPANS}, $5::text[], $7::bytea[], $8::bytea[]) as wanted (key, valid_from, valid_to, locale, low, high),
    ${held("v.locale = wanted.locale")} own, lateral (select ${rangeOf("wanted")} - own.spans as gaps) missing, lateral (
      select link.key, link.locale from version_entries link
      where not isempty(gaps) and site_id = $1 and entry > low and entry < high and ${rangeOf("link")} && gaps
        and not (select chain.spans @> (${rangeOf("link")} * gaps) from ${held(inChainOf("link.locale"))} chain)
      order by entry, link.key limit ${MAX_VIOLATIONS}
    ) referrer
  order by key, locale limit ${MAX_VIOLATIONS}`,
);

const selectLinked = prepared<Omit<VersionKey, "validTo">>(
  "select_linked_versions",
  `select key, locale, ${millisecondsOf("valid_from")} as "validFrom" from version_entries
  where site_id = $1 and key = $2 and valid_to > $3 and valid_from < 'infinity' and entry = $4`,
);

const UNTYPED = "which would be under no content type; keep a type for it, or remove the reference";

const startOf = ({ key, locale, validFrom }: Omit<VersionKey, "validTo">) => `${validFrom} ${locale} ${key}`;

/** Collects the violations of one write, up to MAX_VIOLATIONS. */
export class TimelineCheck {
  private readonly found = new Map<string, FieldViolation>();

  /** Holds the versions that the write has published, if the caller's key has paths. */
  private readonly published = new Set<string>();

  /**
   * `from` is the first instant to check, and no earlier than `now`. `fallback` returns the site's fallback locales
   * with their parents.
   */
  constructor(
    private readonly session: WriteContext,
    private readonly caller: Caller,
    private readonly now: number,
    readonly from: number,
    private readonly fallback: () => Promise<string[]>,
  ) {}

  get violations(): FieldViolation[] {
    return [...this.found.values()];
  }

  get isFull(): boolean {
    return this.found.size >= MAX_VIOLATIONS;
  }

  /**
   * Notes a violation, whose field becomes such as `entries["articles/tea (de)"].fields.title`. Of those with the same
   * field and `cause`, only the first is kept.
   */
  report(version: VersionKey, { field, description, reason }: FieldViolation, cause = description): void {
    const violation = this.mayName(version)
      ? { field: `entries[${JSON.stringify(versionLabel(version))}].${field}`, description, reason }
      : { field: "entries", description: "has one that would break a rule; content:preview shows which", reason };
    const identity = this.mayName(version) ? `${violation.field} ${cause}` : violation.field;
    if (!this.isFull && !this.found.has(identity)) this.found.set(identity, violation);
  }

  /** Notes the rows that the write has removed and added. A row whose end has moved is both, and is not new. */
  noteChange({ removed, added }: { removed: VersionKey[]; added: VersionKey[] }): void {
    if (reachesAll(this.caller, "/")) return;
    for (const version of added) this.published.add(startOf(version));
    for (const version of removed) this.published.delete(startOf(version));
  }

  /** Checks the unique values and the references of some objects' versions. */
  async checkObjects(objects: ObjectKey[]): Promise<void> {
    const { tx, siteId } = this.session;
    const isConstrained = (definition?: Definition) =>
      definition && (hasLinks(definition) || definition.indexes.some(({ unique }) => unique));
    let rest = objects
      .filter(({ key }) => isConstrained(this.definitionOf(key)))
      .map((one) => ({ ...one, after: this.from }));
    while (rest.length && !this.isFull) {
      const columns = [
        rest.map(({ key }) => key),
        rest.map(({ locale }) => locale),
        rest.map(({ after }) => sqlTime(after)),
      ];
      const rows = await selectRows(tx, [siteId, ...columns]);
      await this.checkUnique(rows);
      await this.checkClaims(rows);
      const last = rows.at(-1);
      if (!last) return;
      rest = rest.slice(last.ordinal);
      if (last.validTo < Infinity) rest.unshift({ key: last.key, locale: last.locale, after: last.validTo });
    }
  }

  /** Checks the versions that refer to some objects, which may have ended or gone. */
  async checkReferrers(objects: ObjectKey[]): Promise<void> {
    const { tx, siteId, catalog } = this.session;
    if (this.isFull || !catalog.versioned.some(hasLinks)) return;
    const wanted = objects.flatMap(({ key, locale }) =>
      [key, nameTarget(Path.trusted(key).label)].map((target) => ({ key, locale, low: entryPrefixOf(target) })),
    );
    const lows = wanted.map(({ low }) => low);
    const spans = spanColumns(wanted.map(({ key }) => ({ key, from: this.from, to: Infinity })));
    const chains = [wanted.map(({ locale }) => locale), await this.fallback()];
    await this.checkObjects(await selectStranded(tx, [siteId, ...spans, ...chains, lows, lows.map(successor)]));
  }

  private async checkUnique(versions: Version[]): Promise<void> {
    const { tx, siteId } = this.session;
    const claims = versions.flatMap((version) =>
      indexEntriesOf(this.definitionOf(version.key) as Definition, version).flatMap(({ bytes, uniqueIn: index }) =>
        index ? [{ version, bytes, index }] : [],
      ),
    );
    for (const slice of slices(claims)) {
      const spans = spanColumns(slice.map(({ version }) => this.spanOf(version.key, version)));
      for (const holder of await selectHolders(tx, [siteId, ...spans, slice.map(({ bytes }) => bytes)])) {
        const { version, index } = slice[holder.ordinal - 1] as (typeof slice)[number];
        const time = Math.max(holder.validFrom, version.validFrom);
        const other = this.mayName(holder)
          ? `${quote(versionLabel(holder))} has the same value${this.at(time)}`
          : "another entry has the same value";
        for (const violation of uniqueViolations(index))
          this.report(
            version,
            { ...violation, description: `${violation.description}, and ${other}` },
            `unique ${holder.key}`,
          );
      }
    }
  }

  private async checkClaims(versions: Version[]): Promise<void> {
    const { tx, siteId, limits, now } = this.session;
    const claims = versions.flatMap((version) =>
      versionClaims(this.definitionOf(version.key) as Definition, Path.trusted(version.key), version.fields).map(
        (claim) => ({ ...claim, version }),
      ),
    );
    for (const slice of slices(claims)) {
      const ofKind = (kind: VersionClaim["kind"]) => slice.filter((claim) => claim.kind === kind && claim.target);
      const imageIds = ofKind("image").map(({ value }) => value as string);
      const images = imageIds.length ? await lockImagesForUse(tx, siteId, imageIds) : undefined;
      const withoutFields = [...new Set(ofKind("object").map(({ target }) => target as string))].map(Path.trusted);
      const objects = withoutFields.length
        ? await loadObjects(tx, siteId, [], limits, { withoutFields, now })
        : undefined;
      const toEntries = slice.flatMap((claim) => {
        const key = this.entryKeyOf(claim);
        return key ? [{ claim, span: this.spanOf(key, claim.version) }] : [];
      });
      const spans = spanColumns(toEntries.map(({ span }) => span));
      const locales = toEntries.map(({ claim }) => claim.version.locale);
      const gaps = toEntries.length ? await selectGaps(tx, [siteId, ...spans, locales, await this.fallback()]) : [];
      const gapTimes = new Map(gaps.map(({ ordinal, time }) => [toEntries[ordinal - 1]?.claim, time]));
      for (const claim of slice) {
        const { kind, value, target, link, place, version } = claim;
        const reason = kind === "image" ? "IMAGE" : "REFERENCE";
        const report = (description: string) =>
          this.report(version, { field: `fields.${place}`, description, reason }, `${kind} ${target ?? quote(value)}`);
        const collection = quote(link.reference?.target.label);
        const [key, time] = [this.entryKeyOf(claim), gapTimes.get(claim)];
        if (kind === "unknown") {
          report(
            `has the unknown URL ${quote(value)}; a link takes plinth:entry/NAME, and a link or an image plinth:image/ID, percent-encoded`,
          );
        } else if (kind === "image") {
          if (!images?.has(value as string)) report(`refers to the image ${quote(value)}, which is not stored`);
        } else if (kind === "object") {
          if (await this.isForbidden(claim, version))
            report(`refers to ${quote(target)}, which is outside the key's paths; use a key whose paths include it`);
          else if (typeof objects?.get(target ?? "") !== "object")
            report(`must be the id of an object of ${collection}, not ${quote(value)}`);
        } else if (!key && kind === "name") report(`links to ${quote(value)}, ${UNTYPED}`);
        else if (!key) report(`must be the id of an entry of ${collection}, not ${quote(value)}`);
        else if (time !== undefined) report(this.describeGap(claim, key, version, time));
      }
    }
  }

  /** The words are the same whether the target is a draft, is scheduled or does not exist, so they reveal none of these. */
  private describeGap({ link, value }: VersionClaim, key: string, { locale }: VersionKey, time: number): string {
    const prefix = link.reference?.target.label;
    const name = quote(Path.trusted(key).label);
    if (!this.definitionOf(key)) return `refers to ${name}, ${UNTYPED}`;
    const when = this.mayName({ validFrom: time }) ? this.at(time) : "";
    const where = locale
      ? `in the locale ${quote(locale)}, a parent of it, a fallback locale or no locale`
      : "without a locale or in a fallback locale";
    const advice =
      prefix && typeof value === "string" && value.startsWith(prefix)
        ? `a reference holds the bare id, so write ${quote(value.slice(prefix.length))} in place of ${quote(value)}`
        : "have it published in one of these, add its locale to the site's fallback locales, or remove the reference";
    return `refers to ${name}, but no entry of that name would be live${when} ${where}; ${advice}`;
  }

  /**
   * A key must not learn which objects exist outside its paths, or keep one from being deleted. So it can publish a
   * reference to one only if a live or scheduled version of the entry had it already.
   */
  private async isForbidden({ target, link }: VersionClaim, version: VersionKey): Promise<boolean> {
    if (!target || !this.published.has(startOf(version)) || reachesAll(this.caller, target)) return false;
    const { tx, siteId } = this.session;
    const holders = await selectLinked(tx, [siteId, version.key, sqlTime(this.now), versionLinkEntry(target, link)]);
    return holders.every((holder) => this.published.has(startOf(holder)));
  }

  /** Without content:preview, which site:admin does not include, a caller learns only of what is live. */
  private mayName({ validFrom }: Pick<VersionKey, "validFrom">): boolean {
    return validFrom <= this.now || this.caller.scopes.has("content:preview");
  }

  /** Returns the key of the entry that a claim stands for, if it can stand for one. */
  private entryKeyOf({ kind, value, target }: VersionClaim): string | undefined {
    if (kind === "entry") return target;
    return kind === "name" && isVersionedId(value) ? this.session.catalog.versionedPath(value)?.text : undefined;
  }

  private definitionOf(key: string): Definition | undefined {
    return this.session.catalog.get(Path.trusted(key).up);
  }

  private spanOf(key: string, { validFrom, validTo }: VersionKey): Span {
    return { key, from: Math.max(validFrom, this.from), to: validTo };
  }

  /** Names an instant, unless it is the one at which the write takes effect. */
  private at(time: number): string {
    return time > this.from ? ` at ${sqlTime(time)}` : "";
  }
}

interface Span {
  key: string;
  from: number;
  to: number;
}

const spanColumns = (spans: Span[]) => [
  spans.map(({ key }) => key),
  spans.map(({ from }) => sqlTime(from)),
  spans.map(({ to }) => sqlTime(to)),
];

function* slices<Item>(items: Item[]): Iterable<Item[]> {
  for (let at = 0; at < items.length; at += SLICE_ENTRIES) yield items.slice(at, at + SLICE_ENTRIES);
}
