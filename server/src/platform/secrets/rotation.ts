import type { JobScheduler } from "../queue/scheduler.js";
import type { CommonSettings } from "../settings/common.js";
import type { Log } from "../telemetry/log.js";
import { secretId } from "./keyring.js";
import { runningRegistrations } from "./registration.js";
import type { ResealParts, SealedValues } from "./sealed-values.js";

/** Schedules the job that reseals stored values under this server's secret, once no running server seals with another. */
export function scheduleResealing<
  Parts extends ResealParts & { jobs: JobScheduler; settings: CommonSettings; log: Log },
>(parts: Parts, kinds: SealedValues<NoInfer<Parts>>[]): void {
  const { database, keyring, jobs, settings, log } = parts;
  if (keyring.secrets.length === 1) return;
  const { fingerprint } = keyring.sealing;
  /** A pass reads whole tables, so one that found nothing is repeated only if another secret has sealed since. */
  let finishedFor: string | undefined;

  jobs.repeat("resealing", settings.maintenanceSeconds, async (signal) => {
    if ((await runningRegistrations(database.sql)).some(([sealing]) => sealing !== fingerprint)) return;
    const others = database.sql.selectFrom("secrets").select("seal_time").where("fingerprint", "<>", fingerprint);
    const state = JSON.stringify(await others.orderBy("fingerprint").execute());
    if (state === finishedFor) return;
    let found = 0;
    for (const kind of kinds) found += await kind.reseal(parts, signal);
    if (found) log.info({ found, secret: secretId(fingerprint) }, "stored values are being resealed");
    else finishedFor = state;
  });
}
