import os from "node:os";
import SMTPConnection, { type SMTPConnectionEnvelope, type SMTPError } from "nodemailer/lib/smtp-connection";
import { oneLine } from "./addresses.js";
import type { SmtpServer } from "./settings.js";
import { declareSmtpUtf8, downgradeHeaders, hasUtf8Headers, isAscii, offersSmtpUtf8 } from "./smtputf8.js";

export interface SmtpFailure {
  address: string;
  error: string;
  isPermanent: boolean;
  /** The error without any text from the SMTP server. */
  summary: string;
}

const AUTHENTICATION_REQUIRED = 530;
const STORAGE_EXCEEDED = 552;
/** These enhanced status codes mean that a message is too large. */
const TOO_LARGE = /^552[ -]5\.(2\.3|3\.4)\b/;

/**
 * Makes one attempt, on a connection of its own. The server has accepted the message for each recipient that has no
 * failure.
 */
export async function transmit(
  { login, ...server }: SmtpServer,
  { from, to, bytes }: { from: string; to: string[]; bytes: Buffer },
  signal: AbortSignal,
): Promise<SmtpFailure[]> {
  const name = server.name || greetingName(from);
  const connection = new SMTPConnection({ ...server, name, allowInternalNetworkInterfaces: true });
  // The connection records each refused recipient in the envelope, even if the attempt then fails as a whole.
  const envelope: Partial<SMTPConnectionEnvelope> = { from, to, use8BitMime: true };
  let [message, unsendable] = [bytes, [] as string[]];

  /** Fits the envelope and the message to the extensions that the server has just announced. */
  function negotiate(): void {
    if (!offersSmtpUtf8(connection)) {
      unsendable = isAscii(from) ? to.filter((address) => !isAscii(address)) : to;
      envelope.to = to.filter((address) => !unsendable.includes(address));
      message = downgradeHeaders(bytes);
    } else if (hasUtf8Headers(bytes)) declareSmtpUtf8(connection);
    envelope.size = message.length;
  }

  const error = await new Promise<SMTPError | null | undefined>((end) => {
    if (signal.aborted) return end(signal.reason);
    signal.addEventListener("abort", () => end(signal.reason));
    connection.on("error", end).on("end", () => setImmediate(end, new Error("the connection was closed")));
    const send = (failed?: SMTPError | null) => (failed ? end(failed) : connection.send(envelope, message, end));
    connection.connect((failed) => {
      if (failed) return end(failed);
      negotiate();
      if (!envelope.to?.length) end(undefined);
      else if (login) connection.login(login, send);
      else send();
    });
  });
  if (!error) connection.quit();
  connection.close();
  // Commands are pipelined, so after a refused sender, the recipients' failures say nothing about the recipients.
  const refusals = error?.command === "MAIL FROM" ? [] : (envelope.rejectedErrors ?? []);
  return to.flatMap((address) => {
    if (unsendable.includes(address)) {
      const whose = isAscii(from) ? "recipient" : "sender";
      const summary = `the ${whose}'s address is not ASCII before the @, and the SMTP server does not offer SMTPUTF8`;
      return { address, error: summary, isPermanent: true, summary };
    }
    const cause = refusals.find(({ recipient }) => recipient === address) ?? error;
    if (!cause) return [];
    const text = oneLine(cause.message).slice(0, 500).toWellFormed();
    return {
      address,
      error: text,
      isPermanent: isFinal(cause),
      summary: cause.response ? `${cause.command} failed: ${cause.responseCode ?? "no code"}` : text,
    };
  });
}

/** Relays distrust a greeting without a fully qualified domain name, which a container's host name is not. */
function greetingName(sender: string): string {
  const host = os.hostname();
  const isFullName = /\.[a-z][\w-]*$/i.test(host) && !/\.local(domain)?$/i.test(host);
  return isFullName ? host : sender.slice(sender.lastIndexOf("@") + 1);
}

/** A failure to connect or to log in is for the operator to fix, and is no reason to drop a message. */
function isFinal({ code, command, response = "", responseCode }: SMTPError): boolean {
  if (code !== "EENVELOPE" && code !== "EMESSAGE") return false;
  // Some servers say 552 for too many recipients, so RFC 5321 (4.5.3.1.10) has clients treat it as temporary.
  if (command === "RCPT TO" && responseCode === STORAGE_EXCEEDED) return TOO_LARGE.test(response);
  return responseCode === undefined || (responseCode >= 500 && responseCode !== AUTHENTICATION_REQUIRED);
}
