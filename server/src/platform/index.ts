// Opens what the services stand on, in the order of its dependencies, and registers how each part stops.
import { join } from "node:path";
import { Pager } from "../api/paging.js";
import { Blobs } from "./blobs/blobs.js";
import { sweepCopies } from "./blobs/deleted-sites.js";
import { openFileStore } from "./blobs/open.js";
import { openDatabase } from "./db/open.js";
import { Fetcher } from "./fetch/fetcher.js";
import { checkDataFormat, recordDataFormat } from "./files/data-format.js";
import { ignoreDataInGit } from "./files/data-gitignore.js";
import { DiskBuffers } from "./files/disk-buffers.js";
import { Scratch } from "./files/scratch.js";
import type { Lifecycle } from "./lifecycle.js";
import { JobScheduler } from "./queue/scheduler.js";
import { loadCredentials } from "./secrets/credentials.js";
import { SecretRegistration } from "./secrets/registration.js";
import type { SealedValues } from "./secrets/sealed-values.js";
import type { PlatformSettings } from "./settings/index.js";
import type { Log } from "./telemetry/log.js";
import { connectionObserver, taskObserver } from "./telemetry/resources.js";
import { startTelemetry } from "./telemetry/telemetry.js";
import { Workers } from "./workers/workers.js";

interface Options {
  log: Log;
  lifecycle: Lifecycle;
  /** The script that the worker processes run. */
  workerEntry: URL;
  /** Every kind of value that the services store sealed. The server refuses to start if it cannot open one. */
  sealedKinds: SealedValues<never>[];
}

export type Platform = Awaited<ReturnType<typeof openPlatform>>;

export async function openPlatform(settings: PlatformSettings, { log, lifecycle, workerEntry, sealedKinds }: Options) {
  const { limits, dataDir } = settings;
  const telemetry = await startTelemetry(settings, log);
  lifecycle.onStop(async () => telemetry?.tracing?.stop());

  checkDataFormat(settings);
  ignoreDataInGit(dataDir, log);
  const database = await openDatabase(settings, log);
  lifecycle.onStop(() => database.close());
  await recordDataFormat(settings);
  database.observer = telemetry && connectionObserver(telemetry);

  const credentials = await loadCredentials(settings, database);
  const { keyring } = credentials;
  const registration = await SecretRegistration.join({ database, keyring, kinds: sealedKinds, settings, log });
  lifecycle.onStop(() => registration.leave());

  const workers = new Workers(workerEntry, settings, log, telemetry && taskObserver(telemetry));
  lifecycle.onStop(() => workers.stop());

  const scratch = new Scratch(join(dataDir, "scratch"), settings.scratchBytes);
  const files = await openFileStore(settings, log);
  lifecycle.onStop(() => files.close());
  lifecycle.onStop(sweepCopies(database.sql, settings, log));
  const blobs = new Blobs(database, files, settings.blobGraceSeconds);

  const jobs = new JobScheduler(database, log);
  lifecycle.onStart(() => jobs.start());
  lifecycle.onStop(() => jobs.stop());
  jobs.repeat("blob-housekeeping", settings.maintenanceSeconds, (signal) => blobs.collect(signal));

  const fetcher = new Fetcher(settings.fetch, scratch, limits);
  lifecycle.onStop(() => fetcher.close());

  return {
    ...credentials,
    limits,
    log,
    lifecycle,
    telemetry,
    database,
    registration,
    workers,
    scratch,
    blobs,
    jobs,
    fetcher,
    pager: new Pager(keyring, limits),
    diskBuffers: new DiskBuffers(settings.openExports),
  };
}
