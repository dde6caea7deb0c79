import { detectMimeType } from "nodemailer/lib/mime-funcs";
import type { Mail, SendMailRequest } from "#gen/mail.js";
import { canonicalJson, digest } from "../../canonical.js";
import { checkCharacters, invalidField } from "../../errors.js";
import { checkLimit, type Limits } from "../../limits.js";
import { checkCounts, type Message, type Outbox } from "../../mail/index.js";
import type { Context } from "../../rpc/context.js";
import type { Renderer } from "../renderer.js";
import type { Engine } from "../run/render.js";
import { HTML } from "../templates/paths.js";
import { PartRenderer, TEXT } from "./parts.js";
import { withSiteRules } from "./site-rules.js";

/** From a SendMail request to the outbox. */
export class MailSender {
  constructor(
    private readonly renderer: Renderer,
    private readonly outbox: Outbox,
    private readonly limits: Limits,
    private readonly readConfig: Engine["readConfig"],
  ) {}

  async send(request: SendMailRequest, context: Context): Promise<Mail> {
    const { site } = context.caller;
    this.outbox.requireServer();
    checkCounts(request, this.limits);
    const mark = markOf(request);
    // Before the templates run, as they may have changed since.
    const earlier = mark && (await this.outbox.records.earlier(site.id, mark));
    if (earlier) return earlier;
    const message = withSiteRules(await this.render(request, context), await this.readConfig(site));
    context.signal.throwIfAborted();
    return this.outbox.send(site.id, message, mark);
  }

  private async render(request: SendMailRequest, context: Context): Promise<Message> {
    let parts: PartRenderer | undefined;
    let size = 0;
    const render = async (path: string, field: string, mimeType: string, value: { length: number }) => {
      if (value.length) throw invalidField(field, "cannot be given together with a value");
      parts ??= await PartRenderer.start(this.renderer, request, context);
      const text = await parts.part(path, mimeType, field);
      size += Buffer.byteLength(text);
      checkLimit(this.limits, "mail_bytes", size, "the size of the message so far");
      return text;
    };
    const message: Message = { ...request, attachments: [] };
    for (const name of ["subject", "text", "html"] as const) {
      const path = request[`${name}Path`];
      if (path) message[name] = await render(path, `${name}_path`, name === "html" ? HTML : TEXT, request[name]);
    }
    for (const [at, { path, ...attachment }] of request.attachments.entries()) {
      if (path) {
        attachment.mimeType ||= detectMimeType(attachment.filename || path);
        const text = await render(path, `attachments[${at}].path`, attachment.mimeType, attachment.content);
        attachment.content = Buffer.from(text);
      }
      message.attachments.push(attachment);
    }
    return message;
  }
}

function markOf(request: SendMailRequest) {
  if (!request.requestId) return undefined;
  checkCharacters(request.requestId, "request_id", 200);
  const attachments = request.attachments.map((one) => ({ ...one, content: digest(one.content).toString("hex") }));
  return { id: request.requestId, digest: digest(canonicalJson({ ...request, attachments })) };
}
