import { randomBytes } from "node:crypto";
import { existsSync, mkdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import type { Database } from "./db/database.js";
import { createPrivateFile } from "./durable-files.js";
import { StartupError } from "./errors.js";
import { Keyring } from "./keyring.js";
import type { Settings } from "./settings.js";
import { secretProblem } from "./settings-reader.js";

export interface Credentials {
  rootKey: string;
  /** Unset if the key comes from the environment. */
  rootKeyFile: string | undefined;
  keyring: Keyring;
}

/** Takes the root key and the secret from the settings or the data folder, making them at the first start. */
export async function loadCredentials(settings: Settings, database: Database): Promise<Credentials> {
  const secretFile = join(settings.dataDir, "secret");
  const rootKeyFile = join(settings.dataDir, "root-key");
  const wrongSecret = new StartupError(
    `This database was set up with another secret. Set PLINTH_SECRET to it, or restore ${secretFile}.`,
  );
  const storedFingerprint = async () =>
    (await database.sql.selectFrom("installation").select("secret_fingerprint").executeTakeFirst())?.secret_fingerprint;

  // A new secret could never match, and its file would be taken for the lost one.
  if (!settings.secret && !existsSync(secretFile) && (await storedFingerprint())) throw wrongSecret;
  const keyring = new Keyring(settings.secret ?? readOrMake(settings.dataDir, secretFile));
  await database.sql
    .insertInto("installation")
    .values({ secret_fingerprint: keyring.fingerprint })
    .onConflict((conflict) => conflict.doNothing())
    .execute();
  if ((await storedFingerprint()) !== keyring.fingerprint) throw wrongSecret;

  return settings.rootKey
    ? { rootKey: settings.rootKey, rootKeyFile: undefined, keyring }
    : { rootKey: readOrMake(settings.dataDir, rootKeyFile), rootKeyFile, keyring };
}

function readOrMake(folder: string, file: string): string {
  if (!existsSync(file)) {
    mkdirSync(folder, { recursive: true, mode: 0o700 });
    createPrivateFile(file, `${randomBytes(32).toString("hex")}\n`);
  }
  // An editor may have added a byte-order mark or a line end; trim() takes both.
  const value = readFileSync(file, "utf8").trim();
  const problem = secretProblem(value);
  if (problem) throw new StartupError(`The text in ${file} ${problem}.`);
  return value;
}
