// A site's config has rules for its mail under "mailer", by XAO's names: a recipient override, sender aliases, and a
// prefix and a suffix for subjects.
import type { Mailbox } from "#gen/mail.js";
import { PlinthError } from "../../api/errors.js";
import { isRecord } from "../../lib/json/is-record.js";
import { isAddress } from "../../lib/text/email-address.js";
import { checkMailbox, MAX_ADDRESS_LIST_LENGTH, parseMailbox, parseMailboxes } from "./addresses.js";
import type { Message } from "./compose.js";

type Recipients = Pick<Message, "to" | "cc" | "bcc">;

const rulesOf = (config: unknown) => (isRecord(config) && isRecord(config.mailer) ? config.mailer : {});

export function withSiteRules(message: Message, config: unknown): Message {
  const rules = rulesOf(config);
  const subject = [rules.subject_prefix, message.subject, rules.subject_suffix]
    .flatMap((part) => (typeof part === "string" && part.trim()) || [])
    .join(" ");
  return { ...message, ...recipientOverride(config)(message), subject, sender: senderOf(message.sender, rules) };
}

function senderOf(input: Mailbox | undefined, rules: Record<string, unknown>): Mailbox | undefined {
  if (rules.override_from) return configured(rules.override_from, "override_from")[0];
  const aliases = isRecord(rules.from) ? rules.from : { default: rules.from };
  const alias = input?.address || "default";
  if (!Object.hasOwn(aliases, alias) || !aliases[alias]) return input;
  const [sender] = configured(aliases[alias], "from");
  return sender && { ...sender, name: input?.name || sender.name };
}

/** Returns the function that keeps a test copy of a site from writing to its real customers. */
export function recipientOverride(config: unknown): (input: Recipients) => Recipients {
  const rules = rulesOf(config);
  if (!rules.override_to) return (input) => input;
  const substitutes = configured(rules.override_to, "override_to");
  const exceptions = String(rules.override_except ?? "")
    .toLowerCase()
    .split(/[\s,;]+/)
    .filter(Boolean);
  const passing = (list: Mailbox[], field: string) =>
    list.filter((mailbox, at) => {
      checkMailbox(mailbox, `${field}[${at}]`);
      return exceptions.some((part) => mailbox.address.toLowerCase().includes(part));
    });
  return ({ to, cc, bcc }) => {
    const allowed = { to: passing(to, "to"), cc: passing(cc, "cc"), bcc: passing(bcc, "bcc") };
    const allowsAll = Object.values(allowed).flat().length === to.length + cc.length + bcc.length;
    return allowsAll ? allowed : { ...allowed, to: [...allowed.to, ...substitutes] };
  };
}

function configured(value: unknown, name: string): Mailbox[] {
  const text = String(value);
  const mailboxes =
    name === "override_to" && text.length <= MAX_ADDRESS_LIST_LENGTH ? parseMailboxes(text) : [parseMailbox(text)];
  if (mailboxes.length && mailboxes.every(({ address }) => isAddress(address))) return mailboxes;
  const setting = `mailer/${name}`;
  throw new PlinthError("MAIL_NOT_CONFIGURED", `${setting} in the site's config is no e-mail address`, { setting });
}
