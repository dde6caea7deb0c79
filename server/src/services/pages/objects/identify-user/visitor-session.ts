import { type CheckSessionResponse, IdentityDefinition, type Session } from "#gen/identity.js";
import { checkIdentifier, quote } from "../../../../api/errors.js";
import { invalidTag } from "../../errors.js";
import type { Call } from "../../run/call.js";
import { type ClipboardValue, fromJson } from "../../run/clipboard.js";
import type { Render } from "../../run/render.js";
import { outside, trusted } from "../../text/text.js";
import { IdentifiedUser, ObjectCache, partsOf, StoreHandle } from "../fs/objects.js";

type Status = "anonymous" | "identified" | "verified";

export const statusOf = ({ level }: Session): Status => level.replace("IDENTITY_LEVEL_", "").toLowerCase() as Status;

/** Holds the visitor's session for one user type and one render. Its token is never exposed to a template. */
export class VisitorSession {
  static of(call: Call): Promise<VisitorSession> {
    return VisitorSession.ofType(call.render, call.trusted("type") || "user");
  }

  static ofType(render: Render, type: string): Promise<VisitorSession> {
    checkIdentifier(type, "type");
    return render.once(`IdentifyUser ${type}`, async () => {
      const setting = async (name: string, fallback: string) =>
        String((await render.setting(`identify_user/${type}/${name}`)) ?? fallback);
      const cookieName = await setting("cookie_name", `plinth_${type}`);
      return new VisitorSession(render, type, cookieName, await setting("cb_uri", `/IdentifyUser/${type}`));
    });
  }

  readonly service;
  /** This render has taken these status messages. */
  messages: string[] = [];
  private token: string;
  private current: Session | undefined;

  private constructor(
    private readonly render: Render,
    readonly type: string,
    private readonly cookieName: string,
    readonly clipboardPath: string,
  ) {
    this.service = render.service(IdentityDefinition);
    const cookie = render.visitor.read().cookies.get(cookieName) ?? "";
    // A malformed cookie counts as no session. Identity would refuse it, and so fail every page for that browser.
    this.token = /^[!-~]{1,200}$/.test(cookie) ? cookie : "";
  }

  /** These fields identify the session in a request. */
  get key(): { userType: string; token: string } {
    return { userType: this.type, token: this.token };
  }

  async session(): Promise<Session> {
    return this.current ?? this.accept(await this.service.checkSession(this.key));
  }

  /** Takes over the session, the token and the cookies of an answer from Identity. */
  accept({ session, setCookies, token }: CheckSessionResponse & { token?: string }): Session {
    for (const header of setCookies) {
      const [, name = "", value] = /^([^=]*)=([^;]*)/.exec(header) ?? [];
      // Only an administrator's key could look the name up, and a wrong one would silently lose every login.
      if (name !== this.cookieName)
        throw invalidTag(`the site's config must have ${quote(name)} as identify_user/${this.type}/cookie_name`);
      this.render.reply.setCookie(name, value || undefined, header);
    }
    this.token = token ?? this.token;
    const objects = ObjectCache.of(this.render);
    if (this.render.hasWritten) objects.forgetVisitor();
    if (this.current?.user) objects.removeUser(this.current.user.path);
    this.current = session as Session;
    if (session?.user) objects.addUser(session.user);
    this.render.hold(JSON.stringify(session).length);
    return this.current;
  }

  toClipboard(session: Session, escapes: boolean): void {
    const { user, name, data, emailVerified } = session;
    const record = new Map<string, ClipboardValue>();
    if (session.id) record.set("data", fromJson(data ?? {}) as ClipboardValue);
    if (user) {
      record.set("id", { text: outside(user.id) }).set("name", { text: outside(name) });
      const objects = ObjectCache.of(this.render);
      record.set(
        "object",
        statusOf(session) === "verified"
          ? new StoreHandle(objects, partsOf(user.path), user)
          : new IdentifiedUser(objects, user, escapes),
      );
    }
    if (statusOf(session) === "verified") record.set("verified", { text: trusted(1) });
    if (emailVerified) record.set("email_verified", { text: trusted(1) });
    this.render.clipboard.set(this.clipboardPath, record.size ? record : undefined);
  }
}
