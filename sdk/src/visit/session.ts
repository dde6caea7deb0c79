// The part of a visit that holds the session: its token and cookies, its data and its messages.
import { cookiesOf, headerOf, type WebRequest } from "../cookies.js";
import { hasReason } from "../error.js";
import type { IdentityClient, Session, UpdateSessionDataRequest } from "../gen/plinth/v1/identity.js";
import { toJson } from "../objects/json.js";
import { checkOptions } from "../options.js";
import type { RetryOptions } from "../transport/connection.js";

export interface VisitOptions extends RetryOptions {
  /** The name of the user type. The default is "user". */
  userType?: string;
  /** The session cookie's name, if the user type sets one of its own. */
  cookieName?: string;
  /** The visitor's IP address. Pass it, so that password guesses and requests for mail are throttled. */
  clientAddress?: string;
  signal?: AbortSignal;
}

export type DataChange = Partial<Omit<UpdateSessionDataRequest, "userType" | "token">>;

interface SessionResponse {
  session?: Session;
  token?: string;
  setCookies: string[];
}

export abstract class VisitSession {
  session!: Session;
  /** The values to send as Set-Cookie headers. */
  setCookies: string[] = [];
  /** Names the session in Identity's other calls: `plinth.identity.startTotp(visit.ref)`. */
  ref: { userType: string; token: string };
  protected readonly origin: { clientAddress: string | undefined; userAgent: string };
  protected readonly options: Pick<VisitOptions, "signal" | keyof RetryOptions>;

  protected constructor(
    protected readonly identity: IdentityClient<RetryOptions>,
    request: WebRequest,
    visitOptions: VisitOptions,
  ) {
    const { userType = "user", cookieName = `plinth_${userType}`, clientAddress, ...options } = visitOptions;
    const cookies = cookiesOf(request);
    const cookie = Object.hasOwn(cookies, cookieName) ? (cookies[cookieName] as string) : "";
    // A malformed cookie counts as no session, so that the server does not refuse the request.
    this.ref = { userType, token: /^[!-~]{1,200}$/.test(cookie) ? cookie : "" };
    this.origin = { clientAddress, userAgent: headerOf(request, "user-agent") };
    this.options = options;
  }

  /** The user, if the visitor is identified or verified. */
  get user(): Session["user"] {
    return this.session.user;
  }

  /** Whether the visitor has logged in, and has stayed active since. */
  get isVerified(): boolean {
    return this.session.level === "IDENTITY_LEVEL_VERIFIED";
  }

  /** Whether the visitor logged in or reauthenticated within that time. Ask this before a payment. */
  loggedInWithin({ minutes, ...others }: { minutes: number }): boolean {
    checkOptions(others);
    const { loginTime, impersonated } = this.session;
    return this.isVerified && !impersonated && Date.now() - (loginTime?.getTime() ?? 0) <= minutes * 60_000;
  }

  /** Changes `session.data` in one step. */
  async updateData(change: DataChange): Promise<void> {
    const { data, etag } = await this.inSession(() =>
      this.identity.updateSessionData({ ...toJson(change), ...this.ref }, this.options),
    );
    this.session = { ...this.session, data, dataEtag: etag };
  }

  /** Leaves a message for the next page. */
  async addMessage(message: string): Promise<void> {
    await this.inSession(() => this.identity.addStatusMessage({ ...this.ref, message }, this.options));
  }

  async takeMessages(): Promise<string[]> {
    return this.session.id ? (await this.identity.takeStatusMessages(this.ref, this.options)).messages : [];
  }

  /** Runs a call that needs a session. It starts one first if the visitor has none, or if theirs has just ended. */
  private async inSession<Result>(call: () => Promise<Result>): Promise<Result> {
    try {
      if (this.session.id) return await call();
    } catch (error) {
      if (!hasReason(error, "SESSION_INSUFFICIENT")) throw error;
    }
    await this.startSession();
    return call();
  }

  protected async startSession(): Promise<void> {
    this.applySession(await this.identity.startSession({ userType: this.ref.userType }, this.options));
  }

  protected async checkSession(): Promise<void> {
    this.applySession(await this.identity.checkSession(this.ref, this.options));
  }

  protected applySession({ session = this.session, token, setCookies }: SessionResponse): void {
    this.session = session;
    this.ref = { ...this.ref, token: token ?? this.ref.token };
    if (setCookies.length) this.setCookies = setCookies;
  }
}
