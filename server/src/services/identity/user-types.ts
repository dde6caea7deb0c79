import { UserType } from "#gen/identity.js";
import { notFound } from "../../api/errors.js";
import { TtlCache } from "../../lib/ttl-cache.js";
import type { Sql } from "../../platform/db/database.js";
import type { Keyring } from "../../platform/secrets/keyring.js";
import type { WriteSession } from "../object-store/index.js";
import { BUILT_IN, BUILT_IN_NAME, ResolvedUserType } from "./user-type.js";

export const PEPPERS_PURPOSE = "legacy peppers";
export const CLIENT_SECRETS_PURPOSE = "client secrets";

/** Loads, caches and stores the sites' user types. */
export class UserTypes {
  private readonly cache = new TtlCache<number | string, Map<string, ResolvedUserType>>();

  constructor(
    private readonly sql: Sql,
    private readonly keyring: Keyring,
  ) {}

  /** Another replica's change can take a few seconds to show, but a new type shows at once. */
  async get(siteId: number, input: string): Promise<ResolvedUserType> {
    const name = input || BUILT_IN_NAME;
    const cached = await this.cache.get(siteId, () => this.load(this.sql, siteId));
    const userType = cached.get(name) ?? (await this.all(siteId)).get(name);
    if (!userType) throw notFound("user type", name);
    return userType;
  }

  all(siteId: number): Promise<Map<string, ResolvedUserType>> {
    return this.load(this.sql, siteId);
  }

  /**
   * Returns the types as a store write sees them. They are cached by the site's rules version, and so are never stale.
   */
  during({ tx, siteId, rulesVersion }: WriteSession): Promise<Map<string, ResolvedUserType>> {
    return this.cache.get(rulesVersion, () => this.load(tx, siteId));
  }

  async store(
    session: WriteSession,
    { name, settings, legacyPeppers, clientSecrets }: ResolvedUserType,
  ): Promise<void> {
    const { tx, siteId } = session;
    const definition = Buffer.from(UserType.encode(settings).finish());
    const stored = {
      definition,
      peppers: this.keyring.seal(PEPPERS_PURPOSE, legacyPeppers, [siteId, name]),
      client_secrets: clientSecrets.size
        ? this.keyring.seal(CLIENT_SECRETS_PURPOSE, [...clientSecrets], [siteId, name])
        : null,
    };
    await tx
      .insertInto("user_types")
      .values({ site_id: siteId, name, ...stored })
      .onConflict((conflict) => conflict.columns(["site_id", "name"]).doUpdateSet(stored))
      .execute();
    await session.announceNewRules();
  }

  /** Call this once a change has been committed. */
  invalidate(): void {
    this.cache.clear();
  }

  private async load(sql: Sql, siteId: number): Promise<Map<string, ResolvedUserType>> {
    const siteTypes = new Map([[BUILT_IN_NAME, new ResolvedUserType(BUILT_IN, [])]]);
    for (const row of await sql.selectFrom("user_types").selectAll().where("site_id", "=", siteId).execute()) {
      const peppers = this.keyring.open<string[]>(PEPPERS_PURPOSE, row.peppers, [siteId, row.name]);
      if (!peppers) throw new Error(`the peppers of the user type ${row.name} cannot be decrypted`);
      const secrets = row.client_secrets
        ? this.keyring.open<[string, string][]>(CLIENT_SECRETS_PURPOSE, row.client_secrets, [siteId, row.name])
        : [];
      if (!secrets) throw new Error(`the client secrets of the user type ${row.name} cannot be decrypted`);
      siteTypes.set(row.name, new ResolvedUserType(UserType.decode(row.definition), peppers, new Map(secrets)));
    }
    return siteTypes;
  }
}
