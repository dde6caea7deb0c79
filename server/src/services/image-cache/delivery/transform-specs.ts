// A delivered URL is an encrypted recipe, so that making one writes nothing.
import { deflateRawSync, inflateRawSync } from "node:zlib";
import { sql } from "kysely";
import { TransformRequest } from "#gen/image_ops.js";
import { checkLimit, type Limits } from "../../../api/limits.js";
import { digest } from "../../../lib/digest.js";
import { canonicalJson } from "../../../lib/json/canonical.js";
import type { Sql } from "../../../platform/db/database.js";
import type { Keyring } from "../../../platform/secrets/keyring.js";

export const IMAGE_URL_PURPOSE = "picture URL";
/** Keeps a URL under a thousand characters. */
const LONGEST_INLINE = 600;
/** The first byte of a token says how the rest of it gives the recipe. */
const [PLAIN, DEFLATED, STORED] = [1, 2, 3];
/** A flag in that byte. */
const PUBLIC_CACHE = 0x80;
const HEADER_BYTES = 15;
const NO_MAX_AGE = 0xffff_ffff;
const NEVER = new Date("9999-12-31");

/** How a result is made. It holds no picture's bytes. */
export interface TransformSpec {
  siteId: number;
  request: TransformRequest;
  /** The same for equal requests. */
  key: string;
}

/** What may differ between URLs that share their results. */
export interface UrlOptions {
  /** In milliseconds. */
  expires: number | undefined;
  maxAgeSeconds: number | undefined;
  /** Shared caches may keep the result although the URL expires. */
  publicCache: boolean;
}

export class TransformSpecs {
  constructor(
    private readonly sql: Sql,
    private readonly keyring: Keyring,
    private readonly limits: Limits,
  ) {}

  specOf(siteId: number, request: TransformRequest): TransformSpec & { bytes: Uint8Array } {
    const bytes = TransformRequest.encode(withSortedMaps(request)).finish();
    checkLimit(this.limits, "delivery_bytes", bytes.length, "the size in bytes of the steps and the output");
    return { siteId, request, bytes, key: keyOf(bytes) };
  }

  async seal(
    { siteId, bytes }: { siteId: number; bytes: Uint8Array },
    { expires, maxAgeSeconds, publicCache }: UrlOptions,
  ): Promise<string> {
    const deflated = bytes.length > 100 && bytes.length < 20 * LONGEST_INLINE ? deflateRawSync(bytes) : bytes;
    let [form, body] = deflated.length < bytes.length ? [DEFLATED, deflated] : [PLAIN, bytes];
    if (body.length > LONGEST_INLINE) [form, body] = [STORED, await this.store(siteId, bytes, expires)];
    const header = Buffer.alloc(HEADER_BYTES);
    header.writeUInt8(publicCache ? form | PUBLIC_CACHE : form);
    header.writeUInt32BE(siteId, 1);
    header.writeUIntBE(expires ?? 0, 5, 6);
    header.writeUInt32BE(maxAgeSeconds ?? NO_MAX_AGE, 11);
    return this.keyring.sealAlike(IMAGE_URL_PURPOSE, Buffer.concat([header, body]));
  }

  /** Undefined if the token is not ours. `recipe` is unset if it was stored, and is gone. */
  async open(
    token: string,
    within = this.sql,
  ): Promise<{ siteId: number; terms: UrlOptions; spec: TransformSpec | undefined } | undefined> {
    const plain = this.keyring.openBytes(IMAGE_URL_PURPOSE, token);
    if (!plain) return undefined;
    const siteId = plain.readUInt32BE(1);
    const maxAge = plain.readUInt32BE(11);
    const terms = {
      expires: plain.readUIntBE(5, 6) || undefined,
      maxAgeSeconds: maxAge === NO_MAX_AGE ? undefined : maxAge,
      publicCache: Boolean(plain.readUInt8() & PUBLIC_CACHE),
    };
    const body = plain.subarray(HEADER_BYTES);
    const form = plain.readUInt8() & ~PUBLIC_CACHE;
    const bytes =
      form === STORED ? await this.load(within, siteId, body) : form === DEFLATED ? inflateRawSync(body) : body;
    return { siteId, terms, spec: bytes && { siteId, request: TransformRequest.decode(bytes), key: keyOf(bytes) } };
  }

  async deleteExpired(): Promise<void> {
    await this.sql.deleteFrom("recipes").where("expire_time", "<", new Date()).execute();
  }

  private async store(siteId: number, bytes: Uint8Array, expires: number | undefined): Promise<Buffer> {
    const row = {
      site_id: siteId,
      digest: digest(bytes),
      data: Buffer.from(bytes),
      expire_time: expires ? new Date(expires) : NEVER,
    };
    await this.sql
      .insertInto("recipes")
      .values(row)
      .onConflict((conflict) =>
        conflict
          .constraint("recipes_pkey")
          .doUpdateSet({ expire_time: row.expire_time })
          .where(sql.ref("recipes.expire_time"), "<", row.expire_time),
      )
      .execute();
    return row.digest;
  }

  private async load(within: Sql, siteId: number, wanted: Buffer): Promise<Buffer | undefined> {
    const query = within
      .selectFrom("recipes")
      .select("data")
      .where("site_id", "=", siteId)
      .where("digest", "=", wanted);
    return (await query.executeTakeFirst())?.data;
  }
}

const keyOf = (bytes: Uint8Array): string => digest(bytes).toString("hex");

/** Clients send the entries of a map in any order. */
function withSortedMaps<Value>(value: Value, name?: string): Value {
  if (typeof value !== "object" || value === null || ArrayBuffer.isView(value)) return value;
  if (Array.isArray(value)) return value.map((item) => withSortedMaps(item)) as Value;
  if (name === "tags" || name === "cookies") return JSON.parse(canonicalJson(value));
  return Object.fromEntries(Object.entries(value).map(([key, inner]) => [key, withSortedMaps(inner, key)])) as Value;
}
