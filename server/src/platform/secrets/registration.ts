import { sql } from "kysely";
import { StartupError } from "../../api/errors.js";
import { type Database, liftTimeLimit, type Sql, type Tx } from "../db/database.js";
import type { DatabaseSettings } from "../db/settings.js";
import { lockUntilCommit } from "../db/sql/advisory-locks.js";
import { deleteExpired, isFree, Lease } from "../queue/lease.js";
import type { Log } from "../telemetry/log.js";
import { wrongSecret } from "./credentials.js";
import { type Keyring, secretId } from "./keyring.js";
import { countSealed, type SealedValues } from "./sealed-values.js";

const REGISTRATIONS = { table: "secret_holders", holderColumn: "id", expiryColumn: "expire_time", seconds: 30 };
const UNLESS_KILLED = `A server that was killed counts as running for ${REGISTRATIONS.seconds} seconds.`;

interface RegistrationOptions {
  database: Database;
  keyring: Keyring;
  kinds: SealedValues<never>[];
  settings: DatabaseSettings;
  log: Log;
}

/** Returns the fingerprints of each running server's secrets. A server seals with its first. */
export async function runningRegistrations(database: Sql): Promise<[string, ...string[]][]> {
  const { rows } = await sql<{ fingerprints: [string, ...string[]] }>`
    select fingerprints from secret_holders where not ${sql.raw(isFree(REGISTRATIONS))}
  `.execute(database);
  return rows.map(({ fingerprints }) => fingerprints);
}

/** A leased row that tells the other servers, for as long as this one runs, which secrets it has. */
export class SecretRegistration extends Lease {
  private constructor(private readonly options: RegistrationOptions) {
    super(options.database.sql, REGISTRATIONS);
  }

  /** Throws unless this server can open all that is stored or being sealed, and the others can open what it will seal. */
  static async join(options: RegistrationOptions): Promise<SecretRegistration> {
    const registration = new SecretRegistration(options);
    await options.database.transaction(async (tx) => {
      await liftTimeLimit(tx);
      await lockUntilCommit(tx, "secrets");
      // The embedded database has no other server.
      await (options.settings.databaseUrl
        ? deleteExpired(tx, REGISTRATIONS)
        : sql`delete from secret_holders`.execute(tx));
      await checkSecrets(tx, options);
      await registration.renew(tx);
    });
    registration.keepAlive({
      onError: (err) => options.log.warn({ err }, "the use of the secrets could not be recorded"),
    });
    return registration;
  }

  /** Renews this server's row, even if it has expired, and records when it last used each secret. */
  override async renew(database = this.options.database.sql): Promise<void> {
    const { secrets, sealing, fingerprints } = this.options.keyring;
    await sql`
      insert into secret_holders
      values (${this.holder}, ${fingerprints}, ${this.newExpiry})
      on conflict (id) do update set expire_time = excluded.expire_time
    `.execute(database);
    await sql`
      insert into secrets (fingerprint) values (${sealing.fingerprint}) on conflict (fingerprint) do update set seal_time = now()
    `.execute(database);
    for (const { fingerprint, openedAt } of secrets) {
      if (!openedAt) continue;
      const time = new Date(openedAt);
      await sql`
        update secrets set open_time = ${time} where fingerprint = ${fingerprint} and coalesce(open_time < ${time}, true)
      `.execute(database);
    }
  }

  /** Deletes the row. If the database is unreachable, the row expires by itself. */
  async leave(): Promise<void> {
    await this.abandon();
    await this.renew()
      .then(() => this.delete())
      .catch(() => {});
  }
}

async function checkSecrets(tx: Tx, { keyring, kinds, settings }: RegistrationOptions): Promise<void> {
  const has = (wanted: string) => keyring.fingerprints.includes(wanted);
  const known = (await tx.selectFrom("secrets").select("fingerprint").execute()).map((row) => row.fingerprint);
  if (known.length && !known.some(has)) throw wrongSecret(settings);

  const own = keyring.sealing.fingerprint;
  for (const theirs of await runningRegistrations(tx)) {
    if (!theirs.includes(own))
      throw new StartupError(
        `A running server lacks the secret ${secretId(own)}, and could not open what this one seals with it. ` +
          `First add it to PLINTH_OTHER_SECRETS on every server. ${UNLESS_KILLED}`,
      );
    if (!has(theirs[0]))
      throw new StartupError(
        `A running server seals with the secret ${secretId(theirs[0])}. Add it to PLINTH_OTHER_SECRETS. ${UNLESS_KILLED}`,
      );
  }

  const dropped = known.filter((fingerprint) => !has(fingerprint));
  if (!dropped.length) return;
  const counts = await countSealed(tx, kinds);
  for (const id of dropped.map(secretId)) {
    const left = Object.entries(counts.get(id) ?? {}).map(([name, count]) => `${name}: ${count}`);
    if (left.length)
      throw new StartupError(
        `Stored values are still sealed with the secret ${id} (${left.join(", ")}). ` +
          'Keep it in PLINTH_OTHER_SECRETS until "plinth secrets" says that it can go.',
      );
  }
  await tx.deleteFrom("secrets").where("fingerprint", "in", dropped).execute();
}
