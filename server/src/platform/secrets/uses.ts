import type { ListSecretsRequest, ListSecretsResponse, SecretUse } from "#gen/installation.js";
import type { Pager } from "../../api/paging.js";
import { type Database, liftTimeLimit, type Tx } from "../db/database.js";
import { secretId } from "./keyring.js";
import { runningRegistrations, type SecretRegistration } from "./registration.js";
import { countSealed, type SealedValues } from "./sealed-values.js";

export interface SecretParts {
  database: Database;
  registration: SecretRegistration;
  pager: Pager;
}

export async function listSecrets(
  { database, registration, pager }: SecretParts,
  kinds: SealedValues<never>[],
  request: ListSecretsRequest,
): Promise<ListSecretsResponse> {
  const { rows, nextPageToken } = await pager.page<SecretUse, string>(request, {
    boundTo: ["ListSecrets"],
    async fetch(after = "", count) {
      await registration.report(database.sql);
      const uses = await database.snapshot((tx) => readUses(tx, kinds));
      return uses.filter(({ id }) => id > after).slice(0, count);
    },
    cursor: ({ id }) => id,
  });
  return { secrets: rows, nextPageToken };
}

/** Of the secrets that the running servers have, or that the database knows of, by id. */
async function readUses(tx: Tx, kinds: SealedValues<never>[]): Promise<SecretUse[]> {
  await liftTimeLimit(tx);
  const holders = await runningRegistrations(tx);
  const known = await tx.selectFrom("secrets").selectAll().execute();
  const counts = await countSealed(tx, kinds);
  return [...new Set([...known.map((row) => row.fingerprint), ...holders.flat()])].sort().map((fingerprint) => {
    const row = known.find((one) => one.fingerprint === fingerprint);
    const stored = counts.get(secretId(fingerprint));
    const sealingServerCount = holders.filter(([sealing]) => sealing === fingerprint).length;
    return {
      id: secretId(fingerprint),
      sealingServerCount,
      openingServerCount: holders.filter((held) => held.includes(fingerprint)).length,
      storedValueCounts: stored ?? {},
      lastSealTime: row?.seal_time,
      lastOpenTime: row?.open_time ?? undefined,
      removable: !sealingServerCount && !stored,
    };
  });
}
