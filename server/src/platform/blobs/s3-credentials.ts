import type { Log } from "../telemetry/log.js";
import type { S3Settings } from "./s3-settings.js";

export interface Credentials {
  accessKeyId: string;
  secretAccessKey: string;
  sessionToken?: string | undefined;
}

export interface CredentialProvider {
  (): Promise<Credentials>;
  /** Drops credentials that S3 says have expired. It is absent if they cannot be renewed. */
  invalidate?(rejected: Credentials): void;
}

/**
 * Provides the keys in the settings, or else uses AWS's default chain, which caches and renews what it finds. That
 * chain dials the instance metadata address, so its library is loaded only when the settings ask for it.
 */
export async function credentialProvider({ keys, timeoutMs }: S3Settings, log: Log): Promise<CredentialProvider> {
  if (keys) return async () => keys;
  // On Node 20 the library would print a notice into the JSON log.
  process.env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED ??= "true";
  const { defaultProvider } = await import("@aws-sdk/credential-provider-node");
  const warn = (message: unknown) => log.warn(String(message));
  return defaultProvider({
    logger: { debug() {}, info() {}, warn, error: warn },
    // A request to STS has no time-out by default, and every later renewal would wait behind it.
    clientConfig: { requestHandler: { requestTimeout: timeoutMs, throwOnRequestTimeout: true } },
  });
}
