import { quote } from "../../api/errors.js";
import { isAddress } from "../../lib/text/email-address.js";
import type { SettingsReader } from "../../platform/settings/reader.js";
import { parseMailbox } from "./addresses.js";

export type MailSettings = ReturnType<typeof readMailSettings>;
export type SmtpServer = NonNullable<MailSettings["server"]>;

export function readMailSettings(reader: SettingsReader) {
  return {
    server: readServer(reader, "PLINTH_SMTP_URL"),
    from: readSender(reader, "PLINTH_MAIL_FROM"),
    connections: reader.integer("PLINTH_SMTP_CONNECTIONS", 4, 1, 100),
    timeoutSeconds: reader.integer("PLINTH_SMTP_TIMEOUT_SECONDS", 300, 1, 3600),
    attempts: reader.integer("PLINTH_MAIL_ATTEMPTS", 30, 1, 1000),
    retrySeconds: reader.integer("PLINTH_MAIL_RETRY_SECONDS", 30, 1, 3600),
    leaseSeconds: reader.integer("PLINTH_MAIL_LEASE_SECONDS", 30, 1, 3600),
    retentionSeconds: reader.integer("PLINTH_MAIL_RETENTION_SECONDS", 30 * 86_400, 1, 3650 * 86_400),
  };
}

function readSender(reader: SettingsReader, name: string) {
  const text = reader.text(name);
  const sender = text ? parseMailbox(text) : undefined;
  if (sender && !isAddress(sender.address))
    reader.problems.push(`${name} must be like "Shop <shop@example.com>", not ${quote(text)}`);
  return sender;
}

function readServer(reader: SettingsReader, name: string) {
  const text = reader.text(name);
  if (!text) return undefined;
  const server = parseServer(text);
  // The message does not repeat the value, which holds a password.
  if (!server) {
    reader.problems.push(
      `${name} must be like smtp://user:password@host:587 or smtps://host, with the password percent-encoded; ` +
        "its query may have name, and for smtp:// tls=required, optional or none",
    );
  }
  return server;
}

function parseServer(text: string) {
  if (!URL.canParse(text)) return undefined;
  const { protocol, hostname, port, username, password, pathname, hash, searchParams } = new URL(text);
  const secure = protocol === "smtps:";
  const { tls = "required", name, ...unknown } = Object.fromEntries(searchParams);
  const hasUnknownParts = pathname.length > 1 || hash || Object.keys(unknown).length;
  const choices = secure ? ["required"] : ["required", "optional", "none"];
  if (!(secure || protocol === "smtp:") || !hostname || hasUnknownParts || !choices.includes(tls)) return undefined;
  try {
    return {
      host: hostname.replace(/^\[|\]$/g, ""),
      port: Number(port) || (secure ? 465 : 587),
      secure,
      requireTLS: !secure && tls === "required",
      ignoreTLS: tls === "none",
      name,
      login: username ? { user: decodeURIComponent(username), pass: decodeURIComponent(password) } : undefined,
    };
  } catch {
    return undefined;
  }
}
