import type { SecretUse } from "#gen/installation.js";
import { liftTimeLimit, type Tx } from "../db/database.js";
import { secretId } from "./keyring.js";
import { runningRegistrations } from "./registration.js";
import { countSealed, type SealedValues } from "./sealed-values.js";

/** Reports on each secret that a running server has or that the database knows of, in the order of their ids. */
export async function readSecretUsage(tx: Tx, kinds: SealedValues<never>[]): Promise<SecretUse[]> {
  await liftTimeLimit(tx);
  const registrations = await runningRegistrations(tx);
  const known = await tx.selectFrom("secrets").selectAll().execute();
  const counts = await countSealed(tx, kinds);
  return [...new Set([...known.map((row) => row.fingerprint), ...registrations.flat()])].sort().map((fingerprint) => {
    const row = known.find((one) => one.fingerprint === fingerprint);
    const stored = counts.get(secretId(fingerprint));
    const sealingServerCount = registrations.filter(([sealing]) => sealing === fingerprint).length;
    return {
      id: secretId(fingerprint),
      sealingServerCount,
      openingServerCount: registrations.filter((held) => held.includes(fingerprint)).length,
      storedValueCounts: stored ?? {},
      lastSealTime: row?.seal_time,
      lastOpenTime: row?.open_time ?? undefined,
      removable: !sealingServerCount && !stored,
    };
  });
}
