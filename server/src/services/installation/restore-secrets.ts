// Sets up the secrets of a restored installation. Those in the settings or the data folder are never replaced.
import { existsSync } from "node:fs";
import { join } from "node:path";
import { StartupError } from "../../api/errors.js";
import { configuredKeyring, writeCredential } from "../../platform/secrets/credentials.js";
import { secretId } from "../../platform/secrets/keyring.js";
import type { PlatformSettings } from "../../platform/settings/index.js";
import type { Manifest } from "./payloads.js";

/** Throws unless the restored server will have the secret that the backup's data is sealed with. */
export function checkSecrets(manifest: Manifest, settings: PlatformSettings): void {
  const [sealing = ""] = manifest.fingerprints;
  const isConfigured = Boolean(configuredKeyring(settings));
  if (isConfigured ? !missingFingerprints(manifest, settings).includes(sealing) : manifest.secrets) return;
  const source = settings.secret ? "PLINTH_SECRET" : join(settings.dataDir, "secret");
  const problem = isConfigured ? `and ${source} has another` : "and does not hold it";
  const advice = manifest.secrets
    ? "Remove that, and the restore writes the backup's secret into the data folder."
    : "Set PLINTH_SECRET to it.";
  throw new StartupError(`The backup needs the secret ${secretId(sealing)}, ${problem}. ${advice}`);
}

/** Writes what the backup holds and the settings lack into the data folder. Returns notes for the operator. */
export async function restoreSecrets(manifest: Manifest, settings: PlatformSettings): Promise<string[]> {
  const { dataDir } = settings;
  const notes = [];
  if (manifest.secrets && !settings.secret && (await writeCredential(dataDir, "secret", manifest.secrets)))
    notes.push(`The secret is in ${join(dataDir, "secret")}.`);
  if (manifest.rootKey && !settings.rootKey && (await writeCredential(dataDir, "root-key", [manifest.rootKey])))
    notes.push(`The root key is in ${join(dataDir, "root-key")}.`);
  if (!settings.rootKey && !existsSync(join(dataDir, "root-key")))
    notes.push("The backup has no root key. The server makes a new one at its start, unless PLINTH_ROOT_KEY is set.");
  for (const id of missingFingerprints(manifest, settings).map(secretId))
    notes.push(`The backup's server also had the secret ${id}. Put it in PLINTH_OTHER_SECRETS.`);
  return notes;
}

function missingFingerprints({ fingerprints }: Manifest, settings: PlatformSettings): string[] {
  const keyring = configuredKeyring(settings);
  return fingerprints.filter((fingerprint) => !keyring?.fingerprints.includes(fingerprint));
}
