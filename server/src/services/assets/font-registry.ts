import { readFile } from "node:fs/promises";
import { sql } from "kysely";
import type {
  DeleteFontRequest,
  Font,
  GetFontRequest,
  GetFontResponse,
  ListFontsRequest,
  RegisterFontRequest,
  RegisterFontResponse,
} from "#gen/text_layout.js";
import { checkCharacters, checkRange, invalidField, notFound, required } from "../../api/errors.js";
import { checkLimit } from "../../api/limits.js";
import { checkReplacement } from "../../api/replacing.js";
import { countFitting, wireSize } from "../../api/wire-size.js";
import { builtInFamilies, describeBuiltIn } from "../../graphics/text/fonts/built-in.js";
import type { ExaminedFont } from "../../graphics/text/fonts/examine.js";
import { familyKey, nearestWeight } from "../../graphics/text/fonts/font-file.js";
import type { SiteFonts } from "../../graphics/text/fonts/fonts.js";
import { getOrInsert } from "../../lib/get-or-insert.js";
import { TtlCache } from "../../lib/ttl-cache.js";
import type { Borrowed } from "../../platform/blobs/file-store.js";
import { lockUntilCommit } from "../../platform/db/sql/advisory-locks.js";
import type { Platform } from "../../platform/index.js";
import { coverageOf } from "./font-coverage.js";
import { neededRows, type Row, readRows, type Style, toFont } from "./font-rows.js";
import { findCounterpart, findRivals, type Subset } from "./font-subsets.js";
import type { FontUse } from "./references.js";

const MIME_TYPES: Record<string, string> = { OTTO: "font/otf", wOF2: "font/woff2" };

type Examine = (data: Uint8Array) => Promise<ExaminedFont>;

/**
 * A registered font is a row and a blob with the uncompressed font file. A family's weight and slant may have
 * several: see services/assets/font-subsets.ts.
 */
export class FontRegistry {
  private readonly bySite = new TtlCache<number, Row[]>();
  private readonly builtIn = builtInFamilies();
  private readonly listeners: (() => void)[] = [];

  constructor(private readonly platform: Platform) {}

  /** The listener is called after a font is registered or deleted on this replica. */
  onChange(listener: () => void): void {
    this.listeners.push(listener);
  }

  async register(siteId: number, request: RegisterFontRequest, examine: Examine): Promise<RegisterFontResponse> {
    const file = await examine(request.data);
    const family = request.family.trim() || file.family;
    if (!family) throw invalidField("family", "is required, as the font has no name of its own");
    checkCharacters(family, "family", 200);
    if (/\p{Cc}/u.test(family)) throw invalidField("family", "must have no control characters");
    const weight = checkRange(request.weight || file.weight, "weight", 100, 900);
    const weights = (!request.weight && file.weights) || { min: weight, max: weight };
    const blob = await this.platform.blobs.put(siteId, file.data);
    const style = { site_id: siteId, name: familyKey(family), weight, italic: request.italic ?? file.italic };
    await this.recordCoverage(style, examine);
    const subset = subsetOf(file);
    const values = { family, least_weight: weights.min, most_weight: weights.max };
    const row = await this.platform.database.transaction(async (tx) => {
      // The lock keeps the count of the site's fonts exact, and lets no two versions of one subset in together.
      await lockUntilCommit(tx, "fonts", siteId);
      const stored = await readRows(tx, style);
      const same = stored.find(({ blob_id }) => blob_id === blob.id);
      if (same?.family === family && same.least_weight === weights.min && same.most_weight === weights.max) return same;
      const replaced = same ? [same] : checkReplaced(subset, stored, family, request);
      for (const { blob_id } of replaced)
        await tx
          .deleteFrom("fonts")
          .where((is) => is.and({ ...style, blob_id }))
          .execute();
      const added = await tx
        .insertInto("fonts")
        .values({ ...style, ...values, ...subset, blob_id: blob.id })
        .returningAll()
        .executeTakeFirstOrThrow();
      const all = await tx.selectFrom("fonts").select("weight").where("site_id", "=", siteId).execute();
      checkLimit(this.platform.limits, "fonts", all.length, "the number of the site's font files");
      return { ...added, ...subset, size: blob.size };
    });
    this.announceChange();
    return { family, weight, italic: style.italic, font: toFont(row) };
  }

  async get(
    siteId: number,
    { family, weight: given, italic, builtIn, etag }: GetFontRequest,
  ): Promise<GetFontResponse> {
    const name = familyKey(required(family, "family"));
    const weight = checkRange(given || 400, "weight", 100, 900);
    if (builtIn) {
      const found = this.builtIn.get(name);
      const file = found?.files.find(
        (one) => nearestWeight(one, weight) === weight && one.italic === italic && (!etag || one.subset?.name === etag),
      );
      if (!found || !file) throw notFound("font", family);
      return this.withFile(await describeBuiltIn(found.family, file), file.path);
    }
    const rows = await readRows(this.platform.database.sql, { site_id: siteId, name, weight, italic });
    const row = etag ? rows.find(({ blob_id }) => blob_id === etag) : rows[0];
    if (!row) throw notFound("font", family);
    const file = await this.platform.blobs.borrow(siteId, row.blob_id);
    return this.withFile(toFont(row), file.path).finally(() => file.release());
  }

  async list(siteId: number, request: ListFontsRequest) {
    const entry = (font: Pick<Font, "family" | "weight" | "italic">, precedence: string, describe: () => Font) => ({
      key: `${familyKey(font.family)}\0${font.weight}${Number(font.italic)}${precedence}`,
      describe,
    });
    const entries = request.builtIn
      ? (await this.builtInFonts()).map((font, index) => entry(font, String(index).padStart(5, "0"), () => font))
      : (await this.read(siteId)).map((row) => entry(row, row.precedence, () => toFont(row)));
    const { rows, nextPageToken } = await this.platform.pager.page(request, {
      boundTo: ["fonts", siteId, request.builtIn],
      fetch: async (after: string | undefined, count) =>
        entries
          .filter(({ key }) => key > (after ?? ""))
          .sort((a, b) => (a.key < b.key ? -1 : 1))
          .slice(0, count),
      cursor: ({ key }) => key,
      countFitting: (page) => countFitting(page, ({ describe }) => wireSize(describe())),
    });
    return { fonts: rows.map(({ describe }) => describe()), nextPageToken };
  }

  async delete(siteId: number, { family, weight, italic, etag }: DeleteFontRequest): Promise<number> {
    const name = familyKey(required(family, "family"));
    let query = this.platform.database.sql.deleteFrom("fonts").where("site_id", "=", siteId).where("name", "=", name);
    if (weight) query = query.where("weight", "=", checkRange(weight, "weight", 100, 900));
    if (italic !== undefined) query = query.where("italic", "=", italic);
    if (etag) query = query.where(sql`blob_id::text`, "=", etag);
    const deleted = Number((await query.executeTakeFirst()).numDeletedRows);
    this.announceChange();
    if (!deleted) throw notFound("font", family);
    return deleted;
  }

  /**
   * Resolves the site's fonts of these families to local files. It adds them to `borrowed`, for the caller to release.
   * If `use` is given, it leaves out the files that such a use cannot reach.
   */
  async resolve(siteId: number, families: Iterable<string>, borrowed: Borrowed[], use?: FontUse): Promise<SiteFonts> {
    const fonts: SiteFonts = new Map();
    const rows = await this.rowsOf(siteId, families);
    for (const row of use ? neededRows(rows, use) : rows) {
      const file = await this.platform.blobs.borrow(siteId, row.blob_id);
      borrowed.push(file);
      const { blob_id: id, least_weight: minWeight, most_weight: maxWeight, italic } = row;
      getOrInsert(fonts, row.name, () => []).push({ id, path: file.path, minWeight, maxWeight, italic });
    }
    return fonts;
  }

  /** Returns strings that change whenever the fonts that `resolve` finds do. They are part of cache keys. */
  async versionsOf(siteId: number, families: Iterable<string>): Promise<string[]> {
    return (await this.rowsOf(siteId, families))
      .map((row) => `${row.name} ${row.weight} ${row.italic} ${row.least_weight} ${row.most_weight} ${row.blob_id}`)
      .sort();
  }

  /** Returns the `familyKey` of each of the site's fonts. */
  async familiesOf(siteId: number): Promise<string[]> {
    return (await this.bySite.get(siteId, () => this.read(siteId))).map(({ name }) => name);
  }

  private announceChange(): void {
    this.bySite.clear();
    for (const listener of this.listeners) listener();
  }

  private async rowsOf(siteId: number, families: Iterable<string>): Promise<Row[]> {
    const names = new Set(Array.from(families, familyKey));
    if (!names.size) return [];
    let rows = await this.bySite.get(siteId, () => this.read(siteId));
    // Another replica may have registered the family since the list was cached.
    const isUnknown = (name: string) => !this.builtIn.has(name) && !rows.some((row) => row.name === name);
    if ([...names].some(isUnknown)) rows = await this.read(siteId);
    return rows.filter(({ name }) => names.has(name));
  }

  private read(siteId: number): Promise<Row[]> {
    return readRows(this.platform.database.sql, { site_id: siteId });
  }

  /** Release 0.1.0 recorded no coverage. It is needed only once another file may join, so it is read then. */
  private async recordCoverage(style: Style, examine: Examine): Promise<void> {
    const { database, blobs } = this.platform;
    const unknown = await database.sql
      .selectFrom("fonts")
      .select("blob_id")
      .where((is) => is.and(style))
      .where("coverage", "is", null)
      .executeTakeFirst();
    if (!unknown) return;
    const file = await blobs.borrow(style.site_id, unknown.blob_id);
    const data = await readFile(file.path).finally(() => file.release());
    await database.sql
      .updateTable("fonts")
      .set(subsetOf(await examine(data)))
      .where((is) => is.and({ ...style, ...unknown }))
      .execute();
  }

  private async withFile(font: Font, path: string): Promise<GetFontResponse> {
    checkLimit(this.platform.limits, "file_message_bytes", font.sizeBytes, "the font's size in bytes");
    const data = await readFile(path);
    return { font, data, mimeType: MIME_TYPES[data.toString("latin1", 0, 4)] ?? "font/ttf" };
  }

  private builtInFonts(): Promise<Font[]> {
    const families = [...this.builtIn.values()];
    return Promise.all(families.flatMap(({ family, files }) => files.map((file) => describeBuiltIn(family, file))));
  }
}

const subsetOf = ({ codePoints, edition }: ExaminedFont): Subset => ({ coverage: coverageOf(codePoints), edition });

/** Returns the files of its style that a new one replaces, and throws unless the request allows that. */
function checkReplaced(file: Subset, stored: Row[], family: string, request: RegisterFontRequest): Row[] {
  const counterpart = findCounterpart(file, stored);
  const named = stored.filter(({ blob_id }) => blob_id === request.etag);
  const replaced = counterpart ? [counterpart] : request.etag ? named : findRivals(file, stored);
  const dropped = replaced.map(
    ({ italic, weight, blob_id }) =>
      `its ${italic ? "italic " : ""}file of weight ${weight} with mostly the same characters (etag ${blob_id})`,
  );
  checkReplacement({ kind: "font", name: family, etag: replaced[0]?.blob_id, isUnchanged: false, dropped }, request);
  return replaced;
}
