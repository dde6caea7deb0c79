// The main process, as a list of its parts. Each service adds its own methods, routes and housekeeping to the host.
import type { MailCatching } from "./api/caught-mail.js";
import type { Settings } from "./config/settings.js";
import { openPlatform } from "./platform/index.js";
import { Lifecycle } from "./platform/lifecycle.js";
import type { Log } from "./platform/telemetry/log.js";
import { Assets } from "./services/assets/index.js";
import { startContent } from "./services/content/index.js";
import { SEALED_BY_IDENTITY, startIdentity } from "./services/identity/index.js";
import { SEALED_BY_IMAGE_CACHE, startImageCache } from "./services/image-cache/index.js";
import { startImageOps } from "./services/image-ops/index.js";
import { startInstallation } from "./services/installation/index.js";
import { SEALED_BY_MAIL, startMail } from "./services/mail/index.js";
import { parsePath, startObjectStore } from "./services/object-store/index.js";
import { startPages } from "./services/pages/index.js";
import { startSites } from "./services/sites/index.js";
import { startTextLayout } from "./services/text-layout/index.js";
import { EndpointTable } from "./transport/admission/endpoints.js";
import { listen, type RunningServer } from "./transport/index.js";
import { loadCertificates } from "./transport/tls/certificate.js";

/** Every kind of value that the services store sealed. A kind that is missing here is lost when the secret is rotated. */
export const SEALED_KINDS = [...SEALED_BY_IDENTITY, ...SEALED_BY_IMAGE_CACHE, ...SEALED_BY_MAIL];

/**
 * Builds the parts and starts to serve. They stop in the reverse order, also when the start fails halfway.
 * With `catching`, mail is caught and not sent.
 */
export async function startApp(settings: Settings, log: Log, catching?: MailCatching): Promise<RunningServer> {
  const lifecycle = new Lifecycle(settings.shutdownSeconds, log);
  try {
    const certificates = await loadCertificates(settings.tls, log);
    const workerEntry = new URL("./worker.js", import.meta.url);
    const platform = await openPlatform(settings, { log, lifecycle, workerEntry, sealedKinds: SEALED_KINDS });
    const host = { ...platform, settings, endpoints: new EndpointTable(settings.limits) };

    const sites = startSites(host, {
      checkPath: (text, field) => parsePath(text, field, settings.limits, { pattern: true }),
    });
    const store = startObjectStore(host);
    const outbox = startMail(host, { sites, catching });
    const { renderAccountMail } = startPages(host, {
      sites,
      outbox,
      // Pages and Identity need each other, so this one is bound late.
      resolveCookies: (context, cookie) => resolveCookies(context, cookie),
    });
    const { userTypes, resolveSession, resolveCookies } = startIdentity(host, { store, outbox, renderAccountMail });
    startContent(host, { store });
    const assets = new Assets(host);
    startImageOps(host, { assets });
    startTextLayout(host, { assets });
    startImageCache(host, { assets, sites, store, userTypes });
    startInstallation(host, SEALED_KINDS, { store });

    await lifecycle.prepare();
    const listeners = await listen(host, { authenticator: sites.authenticator, resolveSession, certificates });
    lifecycle.start();
    return { ...listeners, rootKeyFile: platform.rootKeyFile, stop: () => lifecycle.stop() };
  } catch (error) {
    await lifecycle.stop();
    throw error;
  }
}
