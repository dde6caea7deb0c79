// What a site's config says of its mail, under "mailer", by XAO's names.
import type { Mailbox } from "#gen/mail.js";
import { isRecord } from "../../canonical.js";
import { PlinthError } from "../../errors.js";
import { checkMailbox, isAddress, type Message, parseMailbox } from "../../mail/index.js";
import { trusted } from "../text/text.js";
import { mailboxesIn } from "./mailboxes.js";

export function withSiteRules(message: Message, config: unknown): Message {
  const rules = isRecord(config) && isRecord(config.mailer) ? config.mailer : {};
  const subject = [rules.subject_prefix, message.subject, rules.subject_suffix]
    .flatMap((part) => (typeof part === "string" && part.trim()) || [])
    .join(" ");
  return { ...message, ...recipientsOf(message, rules), subject, sender: senderOf(message.sender, rules) };
}

function senderOf(given: Mailbox | undefined, rules: Record<string, unknown>): Mailbox | undefined {
  if (rules.override_from) return configured(rules.override_from, "override_from")[0];
  const aliases = isRecord(rules.from) ? rules.from : { default: rules.from };
  const alias = given?.address || "default";
  if (!Object.hasOwn(aliases, alias) || !aliases[alias]) return given;
  const [sender] = configured(aliases[alias], "from");
  return sender && { ...sender, name: given?.name || sender.name };
}

/** Keeps a copy of a site from writing to its real customers. */
function recipientsOf({ to, cc, bcc }: Message, rules: Record<string, unknown>): Partial<Message> {
  if (!rules.override_to) return {};
  const exceptions = String(rules.override_except ?? "")
    .toLowerCase()
    .split(/[\s,;]+/)
    .filter(Boolean);
  const passing = (list: Mailbox[], field: string) =>
    list.filter((mailbox, at) => {
      checkMailbox(mailbox, `${field}[${at}]`);
      return exceptions.some((part) => mailbox.address.toLowerCase().includes(part));
    });
  const kept = { to: passing(to, "to"), cc: passing(cc, "cc"), bcc: passing(bcc, "bcc") };
  if (Object.values(kept).flat().length === to.length + cc.length + bcc.length) return {};
  return { ...kept, to: [...kept.to, ...configured(rules.override_to, "override_to")] };
}

function configured(value: unknown, name: string): Mailbox[] {
  const text = String(value);
  const mailboxes = name === "override_to" ? mailboxesIn(trusted(text)) : [parseMailbox(text)];
  if (mailboxes.length && mailboxes.every(({ address }) => isAddress(address))) return mailboxes;
  const setting = `mailer/${name}`;
  throw new PlinthError("MAIL_NOT_CONFIGURED", `${setting} in the site's config is no e-mail address`, { setting });
}
