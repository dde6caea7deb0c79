import type { Mailbox } from "#gen/mail.js";
import type { Context } from "../../../api/caller.js";
import { checkMailbox, isAddress, type Message, type Outbox } from "../../mail/index.js";
import { templateFault } from "../faults.js";
import type { Renderer } from "../renderer.js";
import type { Engine } from "../run/render.js";
import { startOf } from "../syntax/template.js";
import { HTML } from "../templates/paths.js";
import { PartRenderer, TEXT } from "./parts.js";
import { recipientOverride } from "./site-rules.js";

interface Order {
  template: string;
  sender: Mailbox | undefined;
  params: Record<string, string>;
  /** What the params hold in place of the token. */
  standIn: string;
}

/**
 * Identity's mail. Templates never see a token, so nothing that they do or fail at can tell of it.
 * Of the site's config, only the override of recipients applies, which only identity:admin can set.
 */
export class AccountMailer {
  readonly checkMailbox = checkMailbox;
  readonly isAddress = isAddress;

  constructor(
    private readonly renderer: Renderer,
    private readonly outbox: Outbox,
    private readonly readConfig: Engine["readConfig"],
  ) {}

  requireServer(): void {
    this.outbox.requireServer();
  }

  async draft({ template, sender: given, params, standIn }: Order, context: Context) {
    const sender = this.outbox.senderFor(given);
    await this.outbox.checkRoomForToken(context.caller.site.id);
    const override = recipientOverride(await this.readConfig(context.caller.site));
    const folder = `/bits/mail/${template}`;
    const parts = await PartRenderer.start(this.renderer, { params }, context);
    const subject = await parts.part(`${folder}/subject`, TEXT, "template");
    const text = await parts.part(`${folder}/text`, TEXT, "template");
    const html = await parts.part(`${folder}/html`, HTML, "template");
    if (!text.includes(standIn) && !html.includes(standIn))
      throw templateFault(startOf(`${folder}/text`), "the text or the HTML must show LINK");

    const prepare = (address: string, token: string, tokenExpireTime: Date) => {
      const message: Message = {
        sender,
        ...override({ to: [{ address, name: "" }], cc: [], bcc: [] }),
        replyTo: [],
        subject,
        text: text.replaceAll(standIn, token),
        html: html.replaceAll(standIn, token),
        attachments: [],
        headerTime: undefined,
      };
      return this.outbox.prepare(context.caller.site.id, message, { tokenExpireTime });
    };
    // What is wrong with the message must show whether or not there is anyone to send it to.
    await prepare(sender.address, standIn, new Date());
    return prepare;
  }

  wake(): void {
    this.outbox.wake();
  }
}
