// A delivered URL's token is its transform spec, encrypted, so making a URL writes nothing. Only a spec that is too
// long for a URL is stored, in the table `recipes`, and the token then holds its digest.
//
// Before encryption, a token is a header and a body. The header has the form and flags (1 byte), the site (4), the
// expiry time (6) and the max-age (4).
import { deflateRawSync, inflateRawSync } from "node:zlib";
import { sql } from "kysely";
import { TransformRequest } from "#gen/image_ops.js";
import { checkLimit, type Limits } from "../../../api/limits.js";
import { digest } from "../../../lib/digest.js";
import { canonicalJson } from "../../../lib/json/canonical.js";
import type { Sql } from "../../../platform/db/database.js";
import type { Keyring } from "../../../platform/secrets/keyring.js";

/** Tokens are encrypted for this purpose, so changing the text would break every URL. */
export const IMAGE_URL_PURPOSE = "picture URL";
/** This limit keeps a URL under a thousand characters. */
const MAX_INLINE_BYTES = 600;
/** The forms in which a token's body gives the spec. */
const [PLAIN, DEFLATED, STORED] = [1, 2, 3];
/** This flag shares the first byte with the form. */
const PUBLIC_CACHE = 0x80;
const HEADER_BYTES = 15;
const NO_MAX_AGE = 0xffff_ffff;
const NEVER = new Date("9999-12-31");

/** Describes how a result is made. It holds no image's bytes. */
export interface TransformSpec {
  siteId: number;
  request: TransformRequest;
  /** A digest that is the same for equal requests. */
  key: string;
}

/** The options that may differ between URLs that share their results. */
export interface UrlOptions {
  /** The expiry time, in milliseconds since the epoch. */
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
    const deflated = bytes.length > 100 && bytes.length < 20 * MAX_INLINE_BYTES ? deflateRawSync(bytes) : bytes;
    let [form, body] = deflated.length < bytes.length ? [DEFLATED, deflated] : [PLAIN, bytes];
    if (body.length > MAX_INLINE_BYTES) [form, body] = [STORED, await this.store(siteId, bytes, expires)];
    const header = Buffer.alloc(HEADER_BYTES);
    header.writeUInt8(publicCache ? form | PUBLIC_CACHE : form);
    header.writeUInt32BE(siteId, 1);
    header.writeUIntBE(expires ?? 0, 5, 6);
    header.writeUInt32BE(maxAgeSeconds ?? NO_MAX_AGE, 11);
    return this.keyring.sealDeterministic(IMAGE_URL_PURPOSE, Buffer.concat([header, body]));
  }

  /** Returns undefined if the token is not valid. `spec` is undefined if it was stored and has since been deleted. */
  async open(
    token: string,
    within = this.sql,
  ): Promise<{ siteId: number; options: UrlOptions; spec: TransformSpec | undefined } | undefined> {
    const plain = this.keyring.openBytes(IMAGE_URL_PURPOSE, token);
    if (!plain) return undefined;
    const siteId = plain.readUInt32BE(1);
    const maxAge = plain.readUInt32BE(11);
    const options = {
      expires: plain.readUIntBE(5, 6) || undefined,
      maxAgeSeconds: maxAge === NO_MAX_AGE ? undefined : maxAge,
      publicCache: Boolean(plain.readUInt8() & PUBLIC_CACHE),
    };
    const body = plain.subarray(HEADER_BYTES);
    const form = plain.readUInt8() & ~PUBLIC_CACHE;
    const bytes =
      form === STORED ? await this.load(within, siteId, body) : form === DEFLATED ? inflateRawSync(body) : body;
    return { siteId, options, spec: bytes && { siteId, request: TransformRequest.decode(bytes), key: keyOf(bytes) } };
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
