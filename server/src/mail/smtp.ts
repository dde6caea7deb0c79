import SMTPConnection, { type SMTPConnectionEnvelope, type SMTPError } from "nodemailer/lib/smtp-connection";
import { oneLine } from "./addresses.js";
import type { SmtpServer } from "./settings.js";

export interface Failure {
  address: string;
  error: string;
  isPermanent: boolean;
  /** `error` without any of the server's own words. */
  summary: string;
}

const AUTHENTICATION_REQUIRED = 530;

/** One attempt, on a connection of its own. The server has taken the message for each recipient that has no failure. */
export async function transmit(
  { login, ...server }: SmtpServer,
  { from, to, bytes }: { from: string; to: string[]; bytes: Buffer },
  signal: AbortSignal,
): Promise<Failure[]> {
  const connection = new SMTPConnection({ ...server, allowInternalNetworkInterfaces: true });
  // The connection notes each refusal in it, also when the attempt then fails as a whole.
  const envelope: Partial<SMTPConnectionEnvelope> = { from, to, size: bytes.length, use8BitMime: true };
  const error = await new Promise<SMTPError | null | undefined>((end) => {
    if (signal.aborted) return end(signal.reason);
    signal.addEventListener("abort", () => end(signal.reason));
    connection.on("error", end).on("end", () => setImmediate(end, new Error("the connection was closed")));
    const send = (failed?: SMTPError | null) => (failed ? end(failed) : connection.send(envelope, bytes, end));
    connection.connect((failed) => (login && !failed ? connection.login(login, send) : send(failed)));
  });
  if (!error) connection.quit();
  connection.close();
  // Commands are sent ahead, and those behind a refused sender fail only for that.
  const refusals = error?.command === "MAIL FROM" ? [] : (envelope.rejectedErrors ?? []);
  return to.flatMap((address) => {
    const cause = refusals.find(({ recipient }) => recipient === address) ?? error;
    if (!cause) return [];
    const message = oneLine(cause.message).slice(0, 500).toWellFormed();
    return {
      address,
      error: message,
      isPermanent: isFinal(cause),
      summary: cause.response ? `${cause.command} failed: ${cause.responseCode ?? "no code"}` : message,
    };
  });
}

/** A failure to connect or to log in is the operator's to put right, and no reason to drop a message. */
function isFinal({ code, responseCode }: SMTPError): boolean {
  if (code !== "EENVELOPE" && code !== "EMESSAGE") return false;
  return responseCode === undefined || (responseCode >= 500 && responseCode !== AUTHENTICATION_REQUIRED);
}
