// Explains in plain words why a server could not be reached. grpc-js reports the cause only in a message, so the causes
// of all transports are told apart by their text.
import { Status } from "nice-grpc-common";
import { PlinthError } from "../error.js";

/** How the reader turns each part of TLS on. The command line has names of its own. */
export interface TlsAdvice {
  useTls: string;
  authority: string;
  clientCertificate: string;
}

const SDK_ADVICE: TlsAdvice = {
  useTls: "https:// to the address",
  authority: "tls.ca",
  clientCertificate: "tls.cert and tls.key",
};

export const WRONG_PORT_ADVICE =
  "Use the port of PLINTH_GRPC_ADDRESS, by default 50051, and not that of the public HTTP address or of another program.";

export interface Peer {
  address: string;
  usesTls: boolean;
}

/** Creates the error of a call whose connection could not be made, or broke. Its `cause` is the runtime's own error. */
export function connectionFailure({ address, usesTls }: Peer, cause: Error, neverStarted: boolean): PlinthError {
  const message = `Cannot reach Plinth at ${address}. ${whyUnreachable(cause, usesTls, SDK_ADVICE)}`;
  return new PlinthError(Status.UNAVAILABLE, message, { neverStarted, cause });
}

export function whyUnreachable(error: Error & { code?: string }, usesTls: boolean, advice: TlsAdvice): string {
  const cause = shorten(error.message) || error.code || "no cause was given";
  const matches = (pattern: RegExp) => pattern.test(`${error.code} ${error.message}`);
  if (matches(/Name resolution failed|No addresses resolved|ENOTFOUND|EAI_AGAIN/))
    return "The host's name was not found.";
  if (matches(/ECONNREFUSED/)) return "Nothing listens there. Is the server running, and the address right?";
  if (matches(/ETIMEDOUT|E(HOST|NET)UNREACH|CONNECT_TIMEOUT|did not answer/))
    return `The host does not answer (${cause}).`;
  if (matches(/wrong version number|packet length too long/))
    return `It does not answer in TLS. If the server has none, leave out https:// and the TLS options.`;
  if (matches(/self.signed|unable to (verify|get)/))
    return `Its certificate is not trusted (${cause}). Name its authority with ${advice.authority}.`;
  if (matches(/altnames|certificate has expired|not yet valid/)) return `Its certificate is refused (${cause}).`;
  if (matches(/certificate required|bad certificate|unknown ca/))
    return `It wants a client certificate that it trusts. Give one with ${advice.clientCertificate}.`;
  if (matches(/Protocol error|HPE_|match the HTTP\/1.1 protocol|no application protocol/))
    return `It answers in another protocol. ${WRONG_PORT_ADVICE}`;
  // Edge runtimes and browsers give one message for every failure.
  const ended = matches(/Network connection lost|internal error|Failed to fetch/)
    ? `The connection failed (${cause}). Is the server running, and the address right?`
    : `The connection ended without an answer (${cause}).`;
  return usesTls
    ? `${ended} If no call works, the server may have no TLS, or want ${advice.clientCertificate}.`
    : `${ended} If no call works, check the port, and if the server uses TLS, add ${advice.useTls}.`;
}

/** Takes the cause out of grpc-js's message, which wraps it in a status and adds a time. */
const shorten = (message: string) =>
  message
    .replace(/.*Last error: |Resolution note:.*/gs, "")
    .replace(/\(\d{4}-[^)]*\)/, "")
    .replace(/^(Error: )+|[.\s]+$/g, "")
    .replace(/^null$/, "");
