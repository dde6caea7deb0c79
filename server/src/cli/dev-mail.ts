// `plinth serve --dev` prints the mail that it catches.
import type { CaughtMail, MailCatching } from "../api/caught-mail.js";
import { StartupError } from "../api/errors.js";
import { printable } from "./shell/terminal.js";

const MAX_TEXT_CHARACTERS = 2000;

export function catchAndPrintMail(env: NodeJS.ProcessEnv, force: boolean): MailCatching {
  if (env.NODE_ENV === "production" && !force) {
    throw new StartupError(
      "NODE_ENV is production, and with --dev no mail is delivered. If this server is only for development, add --force.",
    );
  }
  return { force, onMail: (mail) => console.log(describe(mail)) };
}

function describe({ from, to, cc, bcc, subject, text, links, attachments }: CaughtMail): string {
  const shortened = text.length > MAX_TEXT_CHARACTERS ? `${text.slice(0, MAX_TEXT_CHARACTERS)}…` : text;
  const fields = {
    From: [from],
    To: to,
    Cc: cc,
    Bcc: bcc,
    Subject: [subject],
    Text: text ? shortened.trimEnd().replaceAll("\t", "  ").split(/\r?\n/) : [],
    Attached: attachments.map(({ filename, data }) => `${filename || "(no name)"}, ${data.length} bytes`),
    Links: links,
  };
  const lines = Object.entries(fields).flatMap(([label, values]) =>
    values.map((value, at) => `  ${(at ? "" : label).padEnd(10)}${printable(value)}`.trimEnd()),
  );
  return `Mail was caught, and not sent:\n${lines.join("\n")}\n`;
}
