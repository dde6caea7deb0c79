import { join } from "node:path";
import { ContentDefinition } from "#gen/content.js";
import { IdentityDefinition } from "#gen/identity.js";
import { ImageCacheDefinition } from "#gen/image_cache.js";
import { ImageOpsDefinition } from "#gen/image_ops.js";
import { InstallationDefinition } from "#gen/installation.js";
import { ObjectStoreDefinition } from "#gen/object_store.js";
import { PagesDefinition } from "#gen/pages.js";
import { SitesDefinition } from "#gen/sites.js";
import { TextLayoutDefinition } from "#gen/text_layout.js";
import type { Caller } from "./api/context.js";
import { Pager } from "./api/paging.js";
import type { Settings } from "./config/settings.js";
import { Blobs } from "./platform/blobs/blobs.js";
import { sweepCopies } from "./platform/blobs/deleted-sites.js";
import { openFileStore } from "./platform/blobs/open.js";
import { openDatabase } from "./platform/db/open.js";
import { runRebuilds } from "./platform/db/rebuilds.js";
import { Fetcher } from "./platform/fetch/fetcher.js";
import { checkDataFormat, recordDataFormat } from "./platform/files/data-format.js";
import { ignoreDataInGit } from "./platform/files/data-gitignore.js";
import { DiskBuffers } from "./platform/files/disk-buffers.js";
import { Scratch } from "./platform/files/scratch.js";
import { drainSeconds, stopParts } from "./platform/lifecycle.js";
import { GATEKEEPING } from "./platform/queue/fair-queue.js";
import { JobScheduler } from "./platform/queue/scheduler.js";
import { loadCredentials } from "./platform/secrets/credentials.js";
import { SecretRegistration } from "./platform/secrets/registration.js";
import { keepResealing } from "./platform/secrets/rotation.js";
import type { Address } from "./platform/settings-reader.js";
import { DatabaseProbe } from "./platform/telemetry/database-probe.js";
import type { Log } from "./platform/telemetry/log.js";
import { observeDatabase, taskObserver } from "./platform/telemetry/resources.js";
import { startTelemetry, withTraceIds } from "./platform/telemetry/telemetry.js";
import { Workers } from "./platform/workers/workers.js";
import { ContentRepository, contentHandlers, rebuildWords } from "./services/content/index.js";
import {
  createIdentity,
  forgetExpired,
  identityHandlers,
  loginNamesHook,
  rebuildUsers,
  UserTypes,
} from "./services/identity/index.js";
import { createImageCache, imageCacheHandlers } from "./services/image-cache/index.js";
import { imageOpsHandlers, siteRunner } from "./services/image-ops/index.js";
import { installationHandlers } from "./services/installation/index.js";
import { openOutbox } from "./services/mail/index.js";
import { keepHouse, objectStoreHandlers, rebuildSearchTerms, Store } from "./services/object-store/index.js";
import { createPages } from "./services/pages/index.js";
import { SEALED_KINDS } from "./services/sealed-kinds.js";
import { Allowances, getSite, KeyAuthenticator, setDefaultQuota, sitesHandlers } from "./services/sites/index.js";
import { FontRegistry, textLayoutHandlers } from "./services/text-layout/index.js";
import { Health } from "./transport/grpc/health.js";
import { RpcServer } from "./transport/grpc/server.js";
import { serveMetrics } from "./transport/http/metrics-server.js";
import { observeRoutes } from "./transport/http/route-telemetry.js";
import { type HttpServer, listenHttp, urlOf } from "./transport/http/server.js";
import { loadCertificates } from "./transport/tls/certificate.js";

export interface App {
  grpcAddress: Address;
  http: HttpServer;
  metrics: HttpServer | undefined;
  rootKeyFile: string | undefined;
  stop(): Promise<void>;
}

/** Builds the parts and joins them. They stop in the reverse order, also when the start fails halfway. */
export async function startApp(settings: Settings, log: Log): Promise<App> {
  const { limits } = settings;
  const stops: (() => Promise<void>)[] = [];
  const stop = () => stopParts(stops, settings.shutdownSeconds, log);

  try {
    const certificates = await loadCertificates(settings.tls, log);
    const telemetry = await startTelemetry(settings, log);
    stops.push(async () => telemetry?.tracing?.stop());
    checkDataFormat(settings);
    ignoreDataInGit(settings.dataDir, log);
    const database = await openDatabase(settings, log);
    stops.push(() => database.close());
    recordDataFormat(settings);
    const { rootKey, rootKeyFile, keyring } = await loadCredentials(settings, database);
    const holder = await SecretRegistration.join({ database, keyring, kinds: SEALED_KINDS, settings, log });
    stops.push(() => holder.leave());
    await setDefaultQuota(database.sql, settings.siteDefaults.storageQuotaBytes);
    const pager = new Pager(keyring, limits);
    const workers = new Workers(
      new URL("./worker.js", import.meta.url),
      settings,
      log,
      telemetry && taskObserver(telemetry),
    );
    stops.push(() => workers.stop());
    if (telemetry) observeDatabase(database, telemetry);

    const scratch = new Scratch(join(settings.dataDir, "scratch"), settings.scratchBytes);
    const files = await openFileStore(settings, log);
    stops.push(() => files.close(), sweepCopies(database.sql, settings, log));

    const jobs = new JobScheduler(database, log);
    stops.push(() => jobs.stop());
    const userTypes = new UserTypes(database.sql, keyring);
    const store = new Store(database, keyring, pager, limits, [loginNamesHook(userTypes)]);
    await runRebuilds(database, log, "search terms", (siteId) => rebuildSearchTerms(store, siteId));
    await rebuildUsers(store, userTypes, log);
    const diskBuffers = new DiskBuffers(settings.openExports);
    const repository = new ContentRepository({ database, keyring, pager, limits, diskBuffers, workers });
    await runRebuilds(database, log, "content words", (siteId) => rebuildWords(repository, siteId));
    jobs.repeat("store-housekeeping", settings.maintenanceSeconds, (signal) =>
      keepHouse(store, settings.changeRetention, signal),
    );
    jobs.repeat("identity-housekeeping", settings.maintenanceSeconds, (signal) =>
      forgetExpired(database.sql, settings.auditRetentionSeconds, signal),
    );

    const blobs = new Blobs(database, files, settings.blobGraceSeconds);
    jobs.repeat("blob-housekeeping", settings.maintenanceSeconds, (signal) => blobs.collect(signal));
    const registry = new FontRegistry(database, blobs, pager, limits);

    const fetcher = new Fetcher(settings.fetch, scratch, limits);
    stops.push(() => fetcher.close());
    const runnerParts = { workers, registry, limits };
    const publicUrl = (): string => settings.publicUrl ?? urlOf(http);
    const cacheParts = {
      ...runnerParts,
      database,
      blobs,
      fetcher,
      keyring,
      pager,
      scratch,
      settings,
      log,
      publicUrl,
    };
    const imageCache = createImageCache({ ...cacheParts, log: withTraceIds(log, telemetry) });
    stops.push(() => imageCache.stop());

    const allowances = new Allowances(database.sql, log);
    stops.push(() => allowances.stop());
    const defaultRate = settings.siteDefaults.callsPerSecond;
    const authenticator = new KeyAuthenticator(database.of(GATEKEEPING).sql, rootKey, allowances, defaultRate);
    const probe = new DatabaseProbe(database, settings.databaseUrl, log);
    const health = new Health(() => probe.answers());
    const rpc = new RpcServer(settings, authenticator, log, health, telemetry);
    function onAccessEnded() {
      authenticator.forget();
      rpc.recheckKeys();
      imageCache.results.forget();
    }
    const outbox = openOutbox({ database, jobs, keyring, pager, settings, log });
    stops.push(() => outbox.stop());
    const readConfig = async (site: Caller["site"]) => (await getSite(database.sql, site)).config;
    const pages = createPages({ database, pager, limits, outbox, readConfig, callLocally: rpc.callLocally });
    const identity = createIdentity({ store, userTypes, diskBuffers, mailer: pages.mailer, settings, log });
    rpc.add(SitesDefinition, sitesHandlers({ database, pager, limits, defaultRate, onAccessEnded }));
    rpc.add(ObjectStoreDefinition, objectStoreHandlers(store, diskBuffers));
    rpc.add(IdentityDefinition, identityHandlers(identity));
    rpc.add(ContentDefinition, contentHandlers(repository));
    rpc.add(
      ImageOpsDefinition,
      imageOpsHandlers({ run: siteRunner(runnerParts, imageCache.lend), scratch, limits, pager }),
    );
    rpc.add(
      TextLayoutDefinition,
      textLayoutHandlers({ registry, run: siteRunner(runnerParts, imageCache.lend), scratch, limits }),
    );
    const starts: (() => void)[] = [];
    function inBackground(work: { start(): void; stop(): Promise<void> }) {
      starts.push(work.start);
      stops.push(work.stop);
    }
    const upkeepParts = { ...cacheParts, imageCache, store, userTypes, inBackground };
    rpc.add(ImageCacheDefinition, imageCacheHandlers(upkeepParts));
    rpc.add(PagesDefinition, pages.handlers);
    const installationParts = { database, blobs, diskBuffers, keyring, holder, pager, log };
    rpc.add(InstallationDefinition, installationHandlers(installationParts, SEALED_KINDS));
    keepResealing({ database, keyring, store, jobs, settings, log }, SEALED_KINDS);

    const isReady = () => health.isReady();
    const metricsParts = { settings, certificates, hasher: identity.hasher, isReady, log };
    const metrics =
      settings.metricsAddress &&
      telemetry?.metrics &&
      (await serveMetrics(settings.metricsAddress, telemetry.metrics, metricsParts));
    stops.push(async () => metrics?.stop());
    const listener = { address: settings.httpAddress, variable: "PLINTH_HTTP_ADDRESS", certificate: certificates.http };
    const http = await listenHttp(
      listener,
      observeRoutes(imageCache.routes, telemetry),
      isReady,
      drainSeconds(settings.shutdownSeconds),
    );
    // Both sides drain at once.
    stops.push(async () => void (await Promise.all([rpc.stop(), http.stop()])));
    const grpcAddress = await rpc.listen(certificates.grpc);
    for (const start of starts) start();
    return { grpcAddress, http, metrics, rootKeyFile, stop };
  } catch (error) {
    await stop();
    throw error;
  }
}
