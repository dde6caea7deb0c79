import { cookiesOf, headerOf, type WebRequest } from "./cookies.js";
import { hasReason, invalidField, PlinthError } from "./error.js";
import type {
  ConfirmEmailResponse,
  IdentityClient,
  LoginRequest,
  Session,
  UpdateSessionDataRequest,
} from "./gen/plinth/v1/identity.js";
import { toJson } from "./objects/json.js";
import { checkOptions } from "./options.js";
import type { RetryOptions } from "./transport/connection.js";

export interface VisitOptions extends RetryOptions {
  /** The name of the user type. The default is "user". */
  userType?: string;
  /** The session cookie's name, if the user type sets one of its own. */
  cookieName?: string;
  /** The visitor's IP address. Pass it, so that password guesses and requests for mail are throttled. */
  clientAddress?: string;
  signal?: AbortSignal;
}

export type Credentials = Pick<LoginRequest, "name" | "password"> &
  Partial<Pick<LoginRequest, "extended" | "oneTimeCode">>;

export type DataChange = Partial<Omit<UpdateSessionDataRequest, "userType" | "token">>;

interface SessionResponse {
  session: Session;
  token?: string;
  setCookies: string[];
}

/** Whether a call failed without a response that says whether it took effect. */
const isOutcomeUnknown = (error: unknown) =>
  error instanceof PlinthError &&
  !error.neverStarted &&
  ["UNAVAILABLE", "DEADLINE_EXCEEDED", "CANCELLED", "INTERNAL"].includes(error.status);

/** One request's visitor. It follows the session through logins and logouts; send its `setCookies` back at the end. */
export class Visit {
  session!: Session;
  /** The values to send as Set-Cookie headers. */
  setCookies: string[] = [];

  private constructor(
    private readonly identity: IdentityClient<RetryOptions>,
    /** Names the session in Identity's other calls: `plinth.identity.startTotp(visit.ref)`. */
    public ref: { userType: string; token: string },
    private readonly origin: { clientAddress: string | undefined; userAgent: string },
    private readonly options: Pick<VisitOptions, "signal" | keyof RetryOptions>,
  ) {}

  static async open(
    identity: IdentityClient<RetryOptions>,
    request: WebRequest,
    visitOptions: VisitOptions = {},
  ): Promise<Visit> {
    const { userType = "user", cookieName = `plinth_${userType}`, clientAddress, ...options } = visitOptions;
    const cookies = cookiesOf(request);
    const cookie = Object.hasOwn(cookies, cookieName) ? (cookies[cookieName] as string) : "";
    // A malformed cookie counts as no session, so that the server does not refuse the request.
    const ref = { userType, token: /^[!-~]{1,200}$/.test(cookie) ? cookie : "" };
    const visit = new Visit(identity, ref, { clientAddress, userAgent: headerOf(request, "user-agent") }, options);
    visit.applySession(await identity.checkSession(ref, options));
    return visit;
  }

  /** The user, if the visitor is identified or verified. */
  get user(): Session["user"] {
    return this.session.user;
  }

  /** Whether the visitor has logged in, and has stayed active since. */
  get isVerified(): boolean {
    return this.session.level === "IDENTITY_LEVEL_VERIFIED";
  }

  /** Whether the visitor gave the password within that time. Ask this before a payment, for example. */
  loggedInWithin({ minutes, ...others }: { minutes: number }): boolean {
    checkOptions(others);
    const { loginTime, impersonated } = this.session;
    return this.isVerified && !impersonated && Date.now() - (loginTime?.getTime() ?? 0) <= minutes * 60_000;
  }

  /** Logs in. The data of the session so far, such as a cart, carries over. */
  async login(credentials: Credentials): Promise<void> {
    const { userType, token: previousToken } = this.ref;
    this.applySession(
      await this.identity.login({ ...credentials, ...this.origin, userType, previousToken }, this.options),
    );
  }

  /**
   * Creates the user, and logs in. One of `fields` must be the login `name`, which by default is `email`.
   * If the user is created but cannot be logged in, as when they await approval, it succeeds with a `loginError`.
   */
  async signUp(
    request: Omit<Credentials, "name"> & { name?: string; fields: Record<string, unknown> },
  ): Promise<{ loginError?: unknown }> {
    const { fields, name = fields.email, ...credentials } = request;
    checkOptions(credentials, ["password", "extended", "oneTimeCode"]);
    if (name === undefined) throw invalidField("name", "is required, as fields has no email to log in by");
    const logIn = () => this.login({ ...credentials, name: String(name) });
    const { password } = credentials;
    // CreateUser takes a user without a password, who could then neither log in nor sign up again.
    if (typeof password !== "string") throw invalidField("password", "is required");
    try {
      await this.identity.createUser({ userType: this.ref.userType, fields: toJson(fields), password }, this.options);
    } catch (error) {
      if (!isOutcomeUnknown(error)) throw error;
      // Only the response may have been lost. If so, the login works.
      await logIn().catch(() => Promise.reject(error));
      return {};
    }
    return logIn().then(
      () => ({}),
      (loginError) => ({ loginError }),
    );
  }

  /** Proves the password of a visitor who is known already. */
  async reauthenticate(proof: Pick<Credentials, "password" | "oneTimeCode">): Promise<void> {
    this.applySession(await this.identity.reauthenticate({ ...proof, ...this.ref, ...this.origin }, this.options));
  }

  /** Logs out. With `soft`, the visitor stays identified. */
  async logout(options: { soft?: boolean } = {}): Promise<void> {
    this.applySession(await this.identity.logout({ ...options, ...this.ref }, this.options));
  }

  async updateProfile(fields: Record<string, unknown>): Promise<void> {
    const { user } = await this.identity.updateProfile({ ...this.ref, fields: toJson(fields) }, this.options);
    this.session = { ...this.session, user };
  }

  /** Mails a link that confirms the user's address, or with `newEmail` one that replaces it. */
  async sendVerificationMail(options: { newEmail?: string } = {}): Promise<void> {
    await this.identity.sendVerificationMail({ ...options, ...this.ref, ...this.origin }, this.options);
  }

  /**
   * Fails with SESSION_INSUFFICIENT if the visitor has no session of that account: ask for its `password`, and repeat.
   */
  async confirmEmail(emailToken: string, proof: { password?: string } = {}): Promise<ConfirmEmailResponse> {
    const request = { ...proof, ...this.ref, ...this.origin, emailToken };
    const confirmed = await this.identity.confirmEmail(request, this.options);
    if (this.user) this.applySession(await this.identity.checkSession(this.ref, this.options));
    return confirmed;
  }

  async sendRecoveryMail(name: string): Promise<void> {
    await this.identity.sendRecoveryMail({ userType: this.ref.userType, name, ...this.origin }, this.options);
  }

  /** Sets a new password. This ends all of that user's sessions, and logs nobody in. */
  async resetPassword(recoveryToken: string, newPassword: string): Promise<void> {
    const { userType } = this.ref;
    await this.identity.resetPassword({ userType, recoveryToken, newPassword, ...this.origin }, this.options);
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
    this.applySession(await this.identity.startSession({ userType: this.ref.userType }, this.options));
    return call();
  }

  private applySession({ session, token = this.ref.token, setCookies }: SessionResponse): void {
    this.session = session;
    this.ref = { ...this.ref, token };
    if (setCookies.length) this.setCookies = setCookies;
  }
}
