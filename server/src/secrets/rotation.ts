import type { SecretUse } from "#gen/installation.js";
import { liftTimeLimit } from "../db/database.js";
import type { Jobs } from "../jobs/jobs.js";
import { secretId } from "../keyring.js";
import type { Log } from "../log.js";
import type { Settings } from "../settings.js";
import { type Holder, runningHolders } from "./holder.js";
import { countSealed, type ResealParts, type SealedValues } from "./sealed-values.js";

/** Seals stored values anew under this server's secret, once no running server seals with another. */
export async function keepResealing<Parts extends ResealParts & { jobs: Jobs; settings: Settings; log: Log }>(
  parts: Parts,
  kinds: SealedValues<NoInfer<Parts>>[],
): Promise<void> {
  const { database, keyring, jobs, settings, log } = parts;
  if (keyring.secrets.length === 1) return;
  const { fingerprint } = keyring.sealing;
  /** A pass reads whole tables, so one that found nothing is repeated only if another secret has sealed since. */
  let finishedFor: string | undefined;

  await jobs.repeat("resealing", settings.maintenanceSeconds, async (signal) => {
    if ((await runningHolders(database.sql)).some(([sealing]) => sealing !== fingerprint)) return;
    const others = database.sql.selectFrom("secrets").select("seal_time").where("fingerprint", "<>", fingerprint);
    const state = JSON.stringify(await others.orderBy("fingerprint").execute());
    if (state === finishedFor) return;
    let found = 0;
    for (const kind of kinds) found += await kind.reseal(parts, signal);
    if (found) log.info({ found, secret: secretId(fingerprint) }, "stored values are being sealed anew");
    else finishedFor = state;
  });
}

/** The secrets that the running servers have, or that the database knows of. */
export async function listSecrets(
  { database, holder }: ResealParts & { holder: Holder },
  kinds: SealedValues<never>[],
): Promise<SecretUse[]> {
  await holder.report(database.sql);
  return database.snapshot(async (tx) => {
    await liftTimeLimit(tx);
    const holders = await runningHolders(tx);
    const known = await tx.selectFrom("secrets").selectAll().orderBy("seal_time", "desc").execute();
    const counts = await countSealed(tx, kinds);
    return [...new Set([...known.map((row) => row.fingerprint), ...holders.flat()])].map((fingerprint) => {
      const row = known.find((one) => one.fingerprint === fingerprint);
      const storedValues = counts.get(secretId(fingerprint));
      const sealingServers = holders.filter(([sealing]) => sealing === fingerprint).length;
      return {
        id: secretId(fingerprint),
        sealingServers,
        openingServers: holders.filter((held) => held.includes(fingerprint)).length,
        storedValues: storedValues ?? {},
        lastSealTime: row?.seal_time,
        lastOpenTime: row?.open_time ?? undefined,
        removable: !sealingServers && !storedValues,
      };
    });
  });
}
