// The browser's half of passkeys. It turns the server's options into a WebAuthn request, and the answer into JSON.
// This file imports nothing, so that a page can load it as one module without a bundler.

/** The `options` of StartPasskeyRegistration or StartPasskeyLogin. */
export type PasskeyOptions = Record<string, unknown>;

/** The `credential` for FinishPasskeyRegistration or FinishPasskeyLogin. It is plain JSON. */
export type PasskeyCredential = {
  id: string;
  rawId: string;
  type: string;
  response: Record<string, string | string[]>;
};

export interface PasskeyRequestOptions {
  /** Aborts the request. */
  signal?: AbortSignal;
}

// The SDK is compiled without the DOM's types, so the few that it needs are declared here.
interface BrowserCredential {
  id: string;
  type: string;
  response: { [Name in (typeof BINARY_FIELDS)[number]]?: ArrayBuffer | null } & { getTransports?(): string[] };
}
declare const navigator: { credentials: Record<"create" | "get", (request: object) => Promise<BrowserCredential>> };
declare const PublicKeyCredential: { isConditionalMediationAvailable?(): Promise<boolean> };

const BINARY_FIELDS = ["clientDataJSON", "attestationObject", "authenticatorData", "signature", "userHandle"] as const;

/** A browser allows one request at a time. */
let pending: AbortController | undefined;

/** Tells whether passkeys work here. They need a page on HTTPS or on localhost. */
export const supportsPasskeys = (): boolean => typeof PublicKeyCredential !== "undefined";

/** Tells whether the browser can offer passkeys as autofill (conditional mediation). */
export const supportsPasskeyAutofill = async (): Promise<boolean> =>
  supportsPasskeys() && !!(await PublicKeyCredential.isConditionalMediationAvailable?.());

/** Aborts the pending request, if there is one. Each new request does so too. */
export const abortPasskey = (): void => pending?.abort();

/**
 * Asks the visitor to create a passkey. It rejects with the browser's error, whose name is "NotAllowedError" if the
 * visitor declines, and "InvalidStateError" if the device already has one of the user's passkeys.
 */
export async function createPasskey(
  options: PasskeyOptions,
  { signal }: PasskeyRequestOptions = {},
): Promise<PasskeyCredential> {
  return ask("create", options, { signal: begin(signal).signal });
}

/** Asks the visitor to log in with a passkey. It rejects with "NotAllowedError" if the visitor declines or has none. */
export async function getPasskey(
  options: PasskeyOptions,
  { signal }: PasskeyRequestOptions = {},
): Promise<PasskeyCredential> {
  return ask("get", options, { signal: begin(signal).signal });
}

/**
 * Offers passkeys in the page's `<input autocomplete="username webauthn">`, and resolves when the visitor picks one.
 * `start` fetches the options, and is called again before they expire, as a page may stay open for long. The result is
 * undefined if the browser has no autofill, or if the request is aborted.
 */
export async function autofillPasskey(
  start: () => Promise<PasskeyOptions>,
  { signal }: PasskeyRequestOptions = {},
): Promise<PasskeyCredential | undefined> {
  const whole = begin(signal).signal;
  if (!(await supportsPasskeyAutofill())) return undefined;
  while (!whole.aborted) {
    const options = await start();
    const round = follow(whole);
    const timer = setTimeout(() => round.abort(), Number(options.timeout) * 0.9);
    try {
      return await ask("get", options, { signal: round.signal, mediation: "conditional" });
    } catch (error) {
      if (!round.signal.aborted) throw error;
    } finally {
      clearTimeout(timer);
    }
  }
  return undefined;
}

function begin(signal: AbortSignal | undefined): AbortController {
  abortPasskey();
  pending = follow(signal);
  return pending;
}

/** Returns a controller that is also aborted by `signal`. */
function follow(signal: AbortSignal | undefined): AbortController {
  const controller = new AbortController();
  const abort = () => controller.abort(signal?.reason);
  if (signal?.aborted) abort();
  else signal?.addEventListener("abort", abort, { signal: controller.signal });
  return controller;
}

async function ask(method: "create" | "get", options: PasskeyOptions, request: object): Promise<PasskeyCredential> {
  if (!supportsPasskeys())
    throw new DOMException("Passkeys need a browser with WebAuthn, on HTTPS or localhost.", "NotSupportedError");
  if (typeof options?.challenge !== "string")
    throw new TypeError("Pass the `options` of StartPasskeyRegistration or StartPasskeyLogin.");
  const withBinaryId = (item: { id: string }) => ({ ...item, id: toBytes(item.id) });
  const publicKey: PasskeyOptions = { ...options, challenge: toBytes(options.challenge) };
  if (options.user) publicKey.user = withBinaryId(options.user as { id: string });
  for (const name of ["allowCredentials", "excludeCredentials"]) {
    const list = options[name];
    if (Array.isArray(list)) publicKey[name] = list.map(withBinaryId);
  }

  const { id, type, response: answer } = await navigator.credentials[method]({ ...request, publicKey });
  const response: PasskeyCredential["response"] = {};
  for (const name of BINARY_FIELDS) if (answer[name]) response[name] = toText(answer[name]);
  if (answer.getTransports) response.transports = answer.getTransports();
  return { id, rawId: id, type, response };
}

const toBytes = (base64url: string) =>
  Uint8Array.from(atob(base64url.replaceAll("-", "+").replaceAll("_", "/")), (character) => character.charCodeAt(0));

const toText = (bytes: ArrayBuffer) =>
  btoa(String.fromCharCode(...new Uint8Array(bytes)))
    .replaceAll("+", "-")
    .replaceAll("/", "_")
    .replaceAll("=", "");
