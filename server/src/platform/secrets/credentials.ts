import { randomBytes } from "node:crypto";
import { existsSync, mkdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { StartupError } from "../../api/errors.js";
import { hasCode } from "../../lib/has-code.js";
import type { Database } from "../db/database.js";
import { writeAtomically } from "../files/atomic-write.js";
import { secretProblem } from "../settings/reader.js";
import { Keyring, secretId } from "./keyring.js";
import type { SecretSettings } from "./settings.js";

export interface Credentials {
  rootKey: string;
  /** This is undefined if the key comes from the environment. */
  rootKeyFile: string | undefined;
  keyring: Keyring;
}

type FileName = "secret" | "root-key";

/** Takes the root key and the secrets from the settings or the data folder, and creates them at the first start. */
export async function loadCredentials(settings: SecretSettings, database: Database): Promise<Credentials> {
  const { dataDir } = settings;
  const newValue = () => [randomBytes(32).toString("hex")];
  let keyring = configuredKeyring(settings);
  if (!keyring) {
    // A new secret could never match, and its file would be taken for the lost one.
    if (await database.sql.selectFrom("secrets").selectAll().executeTakeFirst()) throw wrongSecret(settings);
    await writeCredential(dataDir, "secret", newValue());
    keyring = configuredKeyring(settings) as Keyring;
  }
  if (settings.rootKey) return { rootKey: settings.rootKey, rootKeyFile: undefined, keyring };

  await writeCredential(dataDir, "root-key", newValue());
  const rootKeyFile = join(dataDir, "root-key");
  return { rootKey: checked(rootKeyFile, textOf(rootKeyFile)), rootKeyFile, keyring };
}

export const wrongSecret = ({ dataDir }: SecretSettings) =>
  new StartupError(
    `This database was set up with another secret. Set PLINTH_SECRET to it, or restore ${join(dataDir, "secret")}. ` +
      "To change the secret, name the one before in PLINTH_OTHER_SECRETS.",
  );

/** Returns undefined if neither the settings nor the data folder have a secret. The file has one per line, sealing first. */
export function configuredKeyring({ secret, otherSecrets, dataDir }: SecretSettings): Keyring | undefined {
  const file = join(dataDir, "secret");
  const lines = () => textOf(file).split(/\s*\n\s*/);
  const [first, ...more] = secret ? [secret] : existsSync(file) ? lines().map((line) => checked(file, line)) : [];
  if (!first) return undefined;
  const keyring = new Keyring(first, [...more, ...otherSecrets]);
  if (new Set(keyring.fingerprints.map(secretId)).size < keyring.secrets.length)
    throw new StartupError("By a rare chance, two of the secrets have the same id. Choose another new secret.");
  return keyring;
}

/** Writes a file of the data folder, unless it exists. Returns whether it did. */
export async function writeCredential(dataDir: string, name: FileName, lines: string[]): Promise<boolean> {
  if (existsSync(join(dataDir, name))) return false;
  mkdirSync(dataDir, { recursive: true, mode: 0o700 });
  const options = { replace: false, mode: 0o600, durable: true };
  return writeAtomically(join(dataDir, name), options, (file) => file.writeFile(`${lines.join("\n")}\n`)).then(
    () => true,
    // Another process has written it meanwhile.
    (error) => (hasCode(error, "EEXIST") ? false : Promise.reject(error)),
  );
}

/** An editor may have added a byte-order mark or a line end; trim() removes both. */
const textOf = (file: string) => readFileSync(file, "utf8").trim();

function checked(file: string, value: string): string {
  const problem = secretProblem(value);
  if (problem) throw new StartupError(`The text in ${file} ${problem}.`);
  return value;
}
