// Stands in for the browser's WebAuthn API, which takes and returns bytes, in front of a software authenticator.

const toText = (bytes) => {
  if (!(bytes instanceof Uint8Array)) throw new TypeError("WebAuthn takes bytes");
  return Buffer.from(bytes).toString("base64url");
};

/** Returns the globals of a browser. `visitor` gets each request, and the device answers once that resolves. */
export function webAuthnGlobals(device, visitor = async (_request) => {}) {
  const method = (name) => async (request) => {
    const { publicKey, signal } = request;
    signal.throwIfAborted();
    await new Promise((resolve, reject) => {
      signal.addEventListener("abort", () => reject(signal.reason));
      visitor(request).then(resolve, reject);
    });
    const user = publicKey.user && { id: toText(publicKey.user.id) };
    const { id, type, response } = device[name]({ ...publicKey, challenge: toText(publicKey.challenge), user });
    const { transports, ...texts } = response;
    const buffers = Object.entries(texts).map(([key, text]) => [
      key,
      Uint8Array.from(Buffer.from(text, "base64url")).buffer,
    ]);
    return { id, type, response: { ...Object.fromEntries(buffers), getTransports: transports && (() => transports) } };
  };
  return {
    navigator: { credentials: { create: method("create"), get: method("get") } },
    PublicKeyCredential: { isConditionalMediationAvailable: async () => true },
  };
}
