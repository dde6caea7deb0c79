import { readFile } from "node:fs/promises";
import { type Selectable, sql } from "kysely";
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
import { builtInFamilies, describeBuiltIn } from "../../graphics/text/fonts/built-in.js";
import type { ExaminedFont } from "../../graphics/text/fonts/examine.js";
import { familyKey } from "../../graphics/text/fonts/font-file.js";
import type { SiteFonts } from "../../graphics/text/fonts/fonts.js";
import { TtlCache } from "../../lib/ttl-cache.js";
import type { Borrowed } from "../../platform/blobs/file-store.js";
import { lockUntilCommit } from "../../platform/db/sql/advisory-locks.js";
import type { Tables } from "../../platform/db/tables.js";
import type { Platform } from "../../platform/index.js";

type Row = Selectable<Tables["fonts"]> & { size: number };

/** A registered font is a row and a blob with the uncompressed font file. */
export class FontRegistry {
  private readonly bySite = new TtlCache<number, Row[]>();
  private readonly builtIn = builtInFamilies();

  constructor(private readonly platform: Platform) {}

  async register(siteId: number, request: RegisterFontRequest, file: ExaminedFont): Promise<RegisterFontResponse> {
    const family = request.family.trim() || file.family;
    if (!family) throw invalidField("family", "is required, as the font has no name of its own");
    checkCharacters(family, "family", 200);
    if (/\p{Cc}/u.test(family)) throw invalidField("family", "must have no control characters");
    const weight = checkRange(request.weight || file.weight, "weight", 100, 900);
    const weights = (!request.weight && file.weights) || { min: weight, max: weight };
    const blob = await this.platform.blobs.put(siteId, file.data);
    const key = { site_id: siteId, name: familyKey(family), weight, italic: request.italic ?? file.italic };
    const values = { family, least_weight: weights.min, most_weight: weights.max, blob_id: blob.id };
    const row = await this.platform.database.transaction(async (tx) => {
      // The lock keeps the count of the site's fonts exact.
      await lockUntilCommit(tx, "fonts", siteId);
      const before = await tx
        .selectFrom("fonts")
        .select("blob_id")
        .where((is) => is.and(key))
        .executeTakeFirst();
      const dropped = before ? [`its ${key.italic ? "italic " : ""}file of weight ${weight}`] : [];
      const isUnchanged = before?.blob_id === blob.id;
      checkReplacement({ kind: "font", name: family, etag: before?.blob_id, isUnchanged, dropped }, request);
      const stored = await tx
        .insertInto("fonts")
        .values({ ...key, ...values })
        .onConflict((conflict) => conflict.constraint("fonts_pkey").doUpdateSet({ ...values, update_time: sql`now()` }))
        .returningAll()
        .executeTakeFirstOrThrow();
      const all = await tx.selectFrom("fonts").select("weight").where("site_id", "=", siteId).execute();
      checkLimit(this.platform.limits, "fonts", all.length, "the number of the site's fonts");
      return stored;
    });
    this.bySite.clear();
    return { family, weight, italic: key.italic, font: toFont({ ...row, size: file.data.length }) };
  }

  async get(siteId: number, { family, weight: given, italic, builtIn }: GetFontRequest): Promise<GetFontResponse> {
    const name = familyKey(required(family, "family"));
    const weight = checkRange(given || 400, "weight", 100, 900);
    if (builtIn) {
      const found = this.builtIn.get(name);
      const file = found?.files.find((one) => one.minWeight === weight && one.italic === italic);
      if (!found || !file) throw notFound("font", family);
      return this.withFile(await describeBuiltIn(found.family, file), file.path);
    }
    const row = (await this.read(siteId)).find(
      (one) => one.name === name && one.weight === weight && one.italic === italic,
    );
    if (!row) throw notFound("font", family);
    const file = await this.platform.blobs.borrow(siteId, row.blob_id);
    return this.withFile(toFont(row), file.path).finally(() => file.release());
  }

  async list(siteId: number, request: ListFontsRequest) {
    const fonts = request.builtIn ? await this.builtInFonts() : (await this.read(siteId)).map(toFont);
    const sortKey = ({ family, weight, italic }: Font) => `${familyKey(family)}\0${weight}${Number(italic)}`;
    const { rows, nextPageToken } = await this.platform.pager.page(request, {
      boundTo: ["fonts", siteId, request.builtIn],
      fetch: async (after: string | undefined, count) =>
        fonts
          .filter((font) => sortKey(font) > (after ?? ""))
          .sort((a, b) => (sortKey(a) < sortKey(b) ? -1 : 1))
          .slice(0, count),
      cursor: sortKey,
    });
    return { fonts: rows, nextPageToken };
  }

  async delete(siteId: number, { family, weight, italic }: DeleteFontRequest): Promise<number> {
    const name = familyKey(required(family, "family"));
    let query = this.platform.database.sql.deleteFrom("fonts").where("site_id", "=", siteId).where("name", "=", name);
    if (weight) query = query.where("weight", "=", checkRange(weight, "weight", 100, 900));
    if (italic !== undefined) query = query.where("italic", "=", italic);
    const deleted = Number((await query.executeTakeFirst()).numDeletedRows);
    this.bySite.clear();
    if (!deleted) throw notFound("font", family);
    return deleted;
  }

  /**
   * Resolves the site's fonts of these families to local files. It adds them to `borrowed`, for the caller to release.
   */
  async resolve(siteId: number, families: Iterable<string>, borrowed: Borrowed[]): Promise<SiteFonts> {
    const fonts: SiteFonts = new Map();
    for (const row of await this.rowsOf(siteId, families)) {
      const file = await this.platform.blobs.borrow(siteId, row.blob_id);
      borrowed.push(file);
      const { blob_id: id, least_weight: minWeight, most_weight: maxWeight, italic } = row;
      fonts.set(row.name, [...(fonts.get(row.name) ?? []), { id, path: file.path, minWeight, maxWeight, italic }]);
    }
    return fonts;
  }

  /** Returns strings that change whenever the fonts that `resolve` finds do. They are part of cache keys. */
  async versionsOf(siteId: number, families: Iterable<string>): Promise<string[]> {
    return (await this.rowsOf(siteId, families))
      .map((row) => `${row.name} ${row.weight} ${row.italic} ${row.least_weight} ${row.most_weight} ${row.blob_id}`)
      .sort();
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

  /** The first font that covers a weight is used, so static fonts are sorted before variable ones. */
  private async read(siteId: number): Promise<Row[]> {
    const { rows } = await sql<Row>`
      select fonts.*, blobs.size::integer from fonts join blobs on blobs.id = blob_id
      where fonts.site_id = ${siteId} order by most_weight - least_weight, weight
    `.execute(this.platform.database.sql);
    return rows;
  }

  private async withFile(font: Font, path: string): Promise<GetFontResponse> {
    checkLimit(this.platform.limits, "file_message_bytes", font.sizeBytes, "the font's size in bytes");
    const data = await readFile(path);
    return { font, data, mimeType: data.toString("latin1", 0, 4) === "OTTO" ? "font/otf" : "font/ttf" };
  }

  private builtInFonts(): Promise<Font[]> {
    const families = [...this.builtIn.values()];
    return Promise.all(families.flatMap(({ family, files }) => files.map((file) => describeBuiltIn(family, file))));
  }
}

const toFont = (row: Row): Font => ({
  family: row.family,
  weight: row.weight,
  italic: row.italic,
  updateTime: row.update_time,
  minWeight: row.least_weight,
  maxWeight: row.most_weight,
  sizeBytes: row.size,
  etag: row.blob_id,
});
