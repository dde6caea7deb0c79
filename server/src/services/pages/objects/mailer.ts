import type { MailAttachment } from "#gen/mail.js";
import { PagesDefinition } from "#gen/pages.js";
import { quote } from "../../../api/errors.js";
import { checkLimit } from "../../../api/limits.js";
import { invalidTag } from "../errors.js";
import { mailboxesIn } from "../mail/mailboxes.js";
import type { Call, PageObject } from "../run/call.js";
import { HTML } from "../templates/paths.js";
import { assemble } from "../text/assemble.js";
import type { Text, Variables } from "../text/text.js";

/** Sends a message, and shows nothing. */
export const mailer: PageObject = async (call) => {
  const { render, args } = call;
  let size = 0;
  async function finish(pieces: Text, mimeType: string): Promise<string> {
    const text = await assemble(pieces, mimeType, (written) => {
      checkLimit(render.limits, "mail_bytes", size + written, "the size of the message so far");
      return render.pause();
    });
    size += text.length;
    return text;
  }

  const [sender, another] = mailboxesIn(args.get("from"));
  if (another) throw invalidTag("from must be one address");
  const text = await finish(await call.show(call.template("text.") ?? call.template()), "text/plain");
  const html = await finish(await call.show(call.template("html.")), HTML);
  const attachments: Partial<MailAttachment>[] = [];
  for (const prefix of attachmentPrefixes(args)) {
    const mimeType = call.required(`${prefix}type`, call.trusted(`${prefix}type`));
    const disposition = call.trusted(`${prefix}disposition`) || "attachment";
    if (disposition !== "attachment" && disposition !== "inline")
      throw invalidTag(`${prefix}disposition must be attachment or inline, not ${quote(disposition)}`);
    attachments.push({
      mimeType,
      filename: call.string(`${prefix}filename`) ?? "",
      inline: disposition === "inline",
      source: { $case: "data", value: Buffer.from(await finish(await attachmentText(call, prefix), mimeType)) },
    });
  }
  // A redirect cuts every template short.
  if (render.reply.redirectUrl) throw invalidTag("a part of a message cannot redirect");
  await render.service(PagesDefinition).sendMail({
    sender,
    to: mailboxesIn(args.get("to")),
    cc: mailboxesIn(args.get("cc")),
    bcc: mailboxesIn(args.get("bcc")),
    replyTo: mailboxesIn(args.get("replyto")),
    subjectSource: { $case: "subject", value: call.string("subject") || "No subject" },
    headerTime: dateOf(call.string("date")),
    requestId: call.string("request_id") ?? "",
    textSource: { $case: "text", value: text },
    htmlSource: { $case: "html", value: html },
    attachments,
  });
  return [];
};
mailer.usage = { writes: "mail", branch: /^attachment\.\w+\./, prefixes: ["", "text.", "html."] };

const attachmentPrefixes = (args: Variables) =>
  new Set([...args.keys()].flatMap((name) => /^attachment\.\w+\./.exec(name)?.[0] ?? []).sort());

function attachmentText(call: Call, prefix: string): Promise<Text> {
  const prefixed = [...call.args].filter(([name]) => name.startsWith(prefix));
  const args = new Map(prefixed.map(([name, text]) => [name.slice(prefix.length), text]));
  args.delete("objname");
  return call.delegate(call.trusted(`${prefix}objname`) || "Page", args, prefix);
}

function dateOf(text: string | undefined): Date | undefined {
  const date = text ? new Date(text) : undefined;
  if (date && Number.isNaN(date.getTime()))
    throw invalidTag(`date must be like "Mon, 4 May 2026 10:00:00 +0000", not ${quote(text)}`);
  return date;
}
