/** Explains in plain words why a server could not be reached. grpc-js reports the cause only in its message. */
export function whyUnreachable(message: string, usesTls: boolean): string {
  if (/^(Name resolution failed|No addresses resolved)/.test(message)) return "The host's name was not found.";
  if (!message.includes("No connection established")) return message;
  const cause = (/.*Last error: (.*)/s.exec(message)?.[1] ?? "")
    .replace(/Resolution note:.*/s, "")
    .replace(/\(\d{4}-[^)]*\)/, "")
    .replace(/^(Error: )+|[.\s]+$/g, "");
  if (cause.includes("ECONNREFUSED")) return "Nothing listens there. Is the server running, and the address right?";
  if (/ETIMEDOUT|E(HOST|NET)UNREACH/.test(cause)) return `The host does not answer (${cause}).`;
  if (!usesTls) return "The connection ended without an answer. If the server uses TLS, add --tls.";
  if (/wrong version number|packet length too long/.test(cause))
    return "It does not answer in TLS. If the server has none, leave out the --tls options and https://.";
  if (/self.signed|unable to (verify|get)/.test(cause))
    return `Its certificate is not trusted (${cause}). Name its authority with --tls-ca.`;
  if (/altnames|certificate has expired|not yet valid/.test(cause)) return `Its certificate is refused (${cause}).`;
  const detail = /^(null|Failed to connect|)$/.test(cause) ? "" : ` (${cause})`;
  return `The TLS connection failed${detail}. The server may have no TLS, or want --tls-cert and --tls-key.`;
}
