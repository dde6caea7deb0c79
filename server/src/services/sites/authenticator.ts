import type { Authenticator, Caller } from "../../api/caller.js";
import { notFound, PlinthError, quote } from "../../api/errors.js";
import { GRANTABLE_SCOPES } from "../../api/scopes.js";
import { TtlCache } from "../../lib/ttl-cache.js";
import type { Sql } from "../../platform/db/database.js";
import { digestKey, KEY_PREFIX, type KeyCaller } from "./api-keys.js";
import { keyFinder } from "./key-finder.js";
import type { RateLimiter } from "./rate-limiter.js";
import { DEFAULT_SITE, findSite } from "./sites.js";

const ROOT_SCOPES: ReadonlySet<string> = new Set([...GRANTABLE_SCOPES, "root"]);

export class KeyAuthenticator implements Authenticator {
  private readonly rootDigest: string;
  private readonly keys = new TtlCache<string, KeyCaller>();
  private readonly findKey: (digest: string) => Promise<KeyCaller | undefined>;
  private readonly sites = new TtlCache<string, Caller["site"]>();
  private readonly listeners: (() => void)[] = [];

  constructor(
    private readonly sql: Sql,
    rootKey: string,
    private readonly rateLimiter: RateLimiter,
    defaultRate: number,
  ) {
    this.rootDigest = digestKey(rootKey);
    this.findKey = keyFinder(sql, defaultRate);
  }

  authenticate(secret: string, siteName: string | undefined): Promise<Caller> {
    const digest = digestKey(secret);
    // Comparing digests need not take constant time, as its duration reveals nothing about the keys.
    return digest === this.rootDigest ? this.root(siteName) : this.siteKey(secret, digest, siteName);
  }

  countCall({ site, rateLimits }: Caller): void {
    if (rateLimits?.length) this.rateLimiter.consume(site.id, rateLimits);
  }

  onAccessEnded(listener: () => void): void {
    this.listeners.push(listener);
  }

  /** Drops the cached keys and sites, and tells the listeners. Call it once a key or a site is gone. */
  endAccess(): void {
    this.keys.clear();
    this.sites.clear();
    for (const listener of this.listeners) listener();
  }

  private async root(name = DEFAULT_SITE): Promise<Caller> {
    const site = await this.sites.get(name, () => findSite(this.sql, name));
    if (!site) throw notFound("site", name);
    return { site, scopes: ROOT_SCOPES, key: undefined };
  }

  private async siteKey(secret: string, digest: string, siteName: string | undefined): Promise<Caller> {
    const caller = secret.startsWith(KEY_PREFIX) ? await this.keys.get(digest, () => this.findKey(digest)) : undefined;
    if (!caller) throw new PlinthError("API_KEY_INVALID", "the API key is not known");
    const { revokeTime, expireTime } = caller.key;
    if (revokeTime) throw new PlinthError("API_KEY_INVALID", "the API key has been revoked");
    if (expireTime && expireTime.getTime() <= Date.now()) {
      throw new PlinthError("API_KEY_INVALID", `the API key expired at ${expireTime.toISOString()}`);
    }
    if (siteName !== undefined && siteName !== caller.site.name) {
      throw new PlinthError("SCOPE_MISSING", `the API key belongs to another site than ${quote(siteName)}`, {
        scope: "root",
      });
    }
    return caller;
  }
}
