import { UserType } from "#gen/identity.js";
import { notFound } from "../../api/errors.js";
import { TtlCache } from "../../lib/ttl-cache.js";
import type { Sql } from "../../platform/db/database.js";
import type { Keyring } from "../../platform/secrets/keyring.js";
import type { WriteSession } from "../object-store/index.js";
import { BUILT_IN, BUILT_IN_NAME, Kind } from "./user-type.js";

export const PEPPERS_PURPOSE = "legacy peppers";

/** The sites' kinds of user, as they are stored. */
export class UserTypes {
  private readonly cache = new TtlCache<number | string, Map<string, Kind>>();

  constructor(
    private readonly sql: Sql,
    private readonly keyring: Keyring,
  ) {}

  /** Another replica's change can take a few seconds to show, but a new type shows at once. */
  async get(siteId: number, given: string): Promise<Kind> {
    const name = given || BUILT_IN_NAME;
    const cached = await this.cache.get(siteId, () => this.load(this.sql, siteId));
    const kind = cached.get(name) ?? (await this.all(siteId)).get(name);
    if (!kind) throw notFound("user type", name);
    return kind;
  }

  all(siteId: number): Promise<Map<string, Kind>> {
    return this.load(this.sql, siteId);
  }

  /** Never stale, for a write. */
  during({ tx, siteId, rulesVersion }: WriteSession): Promise<Map<string, Kind>> {
    return this.cache.get(rulesVersion, () => this.load(tx, siteId));
  }

  async store(session: WriteSession, { name, settings, legacyPeppers }: Kind): Promise<void> {
    const { tx, siteId } = session;
    const definition = Buffer.from(UserType.encode(settings).finish());
    const stored = { definition, peppers: this.keyring.seal(PEPPERS_PURPOSE, legacyPeppers, [siteId, name]) };
    await tx
      .insertInto("user_types")
      .values({ site_id: siteId, name, ...stored })
      .onConflict((conflict) => conflict.columns(["site_id", "name"]).doUpdateSet(stored))
      .execute();
    await session.announceNewRules();
  }

  /** Call it once a change has been committed. */
  forget(): void {
    this.cache.clear();
  }

  private async load(sql: Sql, siteId: number): Promise<Map<string, Kind>> {
    const kinds = new Map([[BUILT_IN_NAME, new Kind(BUILT_IN, [])]]);
    for (const row of await sql.selectFrom("user_types").selectAll().where("site_id", "=", siteId).execute()) {
      const peppers = this.keyring.open<string[]>(PEPPERS_PURPOSE, row.peppers, [siteId, row.name]);
      if (!peppers) throw new Error(`the peppers of the user type ${row.name} cannot be decrypted`);
      kinds.set(row.name, new Kind(UserType.decode(row.definition), peppers));
    }
    return kinds;
  }
}
