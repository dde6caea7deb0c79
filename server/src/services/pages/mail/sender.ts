import { detectMimeType } from "nodemailer/lib/mime-funcs";
import { SendMailRequest } from "#gen/mail.js";
import type { Context } from "../../../api/caller.js";
import { invalidField } from "../../../api/errors.js";
import { checkLimit } from "../../../api/limits.js";
import { digest } from "../../../lib/digest.js";
import { idempotencyKey, runOnce } from "../../../platform/idempotency.js";
import { checkCounts, type Message, type Outbox } from "../../mail/index.js";
import type { Renderer } from "../renderer.js";
import { HTML } from "../templates/paths.js";
import { partRenderer, type RenderPart, TEXT } from "./part-renderer.js";

/** Renders the message of a SendMail request, and puts it in the outbox. */
export async function sendMail(renderer: Renderer, outbox: Outbox, request: SendMailRequest, context: Context) {
  const { site, paths, actingFor } = context.caller;
  outbox.requireServer();
  checkCounts(request, renderer.engine.limits);
  // The record has the rendered subject, so a repeat for another user or with other paths is a different request.
  const reader = paths || actingFor ? [paths ?? null, actingFor ? (actingFor.user?.path ?? "") : null] : [];
  const key = idempotencyKey(request.requestId, () => [...digestedContent(request), ...reader]);
  // A repeat must not run the templates, which may have changed since. The outbox looks again under its lock.
  const findEarlier = (id: string) => outbox.records.findByRequestId(site.id, id);
  return runOnce(key, findEarlier, async () => {
    const message = await outbox.applySiteRules(site, await renderMessage(renderer, request, context));
    context.signal.throwIfAborted();
    return outbox.send(site.id, message, key);
  });
}

async function renderMessage(renderer: Renderer, request: SendMailRequest, context: Context): Promise<Message> {
  let renderPart: RenderPart | undefined;
  let size = 0;
  const render = async (path: string, field: string, mimeType: string) => {
    renderPart ??= await partRenderer(renderer, request, context);
    const text = await renderPart(path, mimeType, field);
    size += Buffer.byteLength(text);
    checkLimit(renderer.engine.limits, "mail_bytes", size, "the size of the message so far");
    return text;
  };
  const part = (name: "subject" | "text" | "html", mimeType: string) => {
    const { $case = name, value = "" } = request[`${name}Source`] ?? {};
    return $case === name ? value : render(value, `${name}_path`, mimeType);
  };
  const message: Message = {
    ...request,
    subject: await part("subject", TEXT),
    text: await part("text", TEXT),
    html: await part("html", HTML),
    attachments: [],
  };
  for (const [at, { source, ...attachment }] of request.attachments.entries()) {
    if (source?.$case === "path") {
      const mimeType = attachment.mimeType || detectMimeType(attachment.filename || source.value);
      const text = await render(source.value, `attachments[${at}].path`, mimeType);
      message.attachments.push({ ...attachment, mimeType, data: Buffer.from(text) });
    } else message.attachments.push({ ...attachment, data: source?.value ?? Buffer.alloc(0) });
  }
  if (!renderPart) refuseVariables(request);
  return message;
}

/** Refuses variables without a template, as their sender expects tags to be filled in and would mail them as text. */
function refuseVariables({ params, data = {} }: SendMailRequest): void {
  for (const [field, variables] of Object.entries({ params, data }))
    if (Object.keys(variables).length) throw invalidField(field, "is for templates, and no part has a path");
}

/**
 * The request is digested in its encoded form, which a field added by a later release does not change while it is unset.
 * Its maps are digested as JSON, because their entries may be encoded in any order.
 */
function digestedContent({ params, data, ...rest }: SendMailRequest) {
  const encoded = SendMailRequest.encode({ ...rest, params: {}, data: undefined }).finish();
  return [digest(encoded).toString("hex"), params, data];
}
