// Reads the environment. Each part declares its own variables in a `settings.ts`, and this file joins them.
import { StartupError } from "../api/errors.js";
import { readPlatformSettings } from "../platform/settings/index.js";
import { SettingsReader } from "../platform/settings/reader.js";
import { readIdentitySettings } from "../services/identity/settings.js";
import { readImageCacheSettings } from "../services/image-cache/settings.js";
import { readMailSettings } from "../services/mail/settings.js";
import { readObjectStoreSettings } from "../services/object-store/settings.js";
import { readSitesSettings } from "../services/sites/settings.js";
import { readTransportSettings } from "../transport/settings.js";

export type Settings = ReturnType<typeof readSettings>;

/** Reads every setting, and reports all the wrong ones at once. An empty variable counts as unset. */
export function readSettings(env: NodeJS.ProcessEnv) {
  const reader = new SettingsReader(env);
  const platform = readPlatformSettings(reader);
  const settings = {
    ...platform,
    ...readTransportSettings(reader, platform),
    ...readSitesSettings(reader),
    ...readObjectStoreSettings(reader),
    ...readIdentitySettings(reader),
    ...readImageCacheSettings(reader),
    mail: readMailSettings(reader),
  };
  if (reader.problems.length) throw new StartupError(reader.problems.join("\n"));
  // These two belong to the command line, and the same shell may start the server.
  reader.known.add("PLINTH_KEY").add("PLINTH_SITE");
  // An unknown variable is only a warning, because Kubernetes sets PLINTH_PORT and others for a service named "plinth".
  const unknownVariables = Object.keys(env).filter((name) => name.startsWith("PLINTH_") && !reader.known.has(name));
  return { ...settings, unknownVariables };
}
