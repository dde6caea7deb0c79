import type { SettingsReader } from "../settings/reader.js";

export type S3Settings = NonNullable<ReturnType<typeof readS3Settings>>;

/** Returns undefined if the blobs are on disk. */
export function readS3Settings(reader: SettingsReader) {
  const hasUrl = reader.text("PLINTH_S3_URL") !== undefined;
  const url = reader.baseUrl("PLINTH_S3_URL");
  // Stores disagree on how other characters are signed.
  if (url && !/^\/$|^(\/[\w.-]+)+$/.test(new URL(url).pathname))
    reader.problems.push("PLINTH_S3_URL must have only letters, digits, dots, hyphens and underscores between slashes");

  function word(name: string, { isRequired = false } = {}): string | undefined {
    const text = reader.text(name);
    if (!text && isRequired && hasUrl) reader.problems.push(`${name} must be set, as PLINTH_S3_URL is`);
    // Without this check, a forgotten URL would leave the files on one replica's disk.
    else if (text && !hasUrl) reader.problems.push(`${name} is set, but PLINTH_S3_URL is not`);
    else if (text && !/^[!-~]+$/.test(text)) reader.problems.push(`${name} must be printable ASCII without spaces`);
    return text;
  }
  const usesKeys = reader.choice("PLINTH_S3_CREDENTIALS", "keys", ["keys", "aws"]) !== "aws";
  if (!usesKeys && !hasUrl) reader.problems.push("PLINTH_S3_CREDENTIALS is set, but PLINTH_S3_URL is not");
  const keys = {
    accessKeyId: word("PLINTH_S3_ACCESS_KEY_ID", { isRequired: usesKeys }) ?? "",
    secretAccessKey: word("PLINTH_S3_SECRET_ACCESS_KEY", { isRequired: usesKeys }) ?? "",
    sessionToken: word("PLINTH_S3_SESSION_TOKEN"),
  };
  if (!usesKeys && Object.values(keys).some(Boolean))
    reader.problems.push(
      "PLINTH_S3_CREDENTIALS is aws, so the key id, the secret key and the session token must not be set",
    );
  const settings = {
    region: word("PLINTH_S3_REGION"),
    /** This is undefined if the credentials come from AWS's default chain. */
    keys: usesKeys ? keys : undefined,
    timeoutMs: 1000 * reader.integer("PLINTH_S3_TIMEOUT_SECONDS", 4, 1, 300),
    requests: reader.integer("PLINTH_S3_REQUESTS", 32, 1, 1024),
    copyBytes: reader.integer("PLINTH_S3_COPY_BYTES", 2 ** 30, 0),
    copyFiles: reader.integer("PLINTH_S3_COPY_FILES", 10_000, 0),
  };
  return url ? { url, ...settings } : undefined;
}
