// The part of a visit that logs in and out, by each method. Every login carries the session's data over.
import { hasReason } from "../error.js";
import type {
  FinishPasskeyLoginRequest,
  LoginRequest,
  LoginWithMailRequest,
  StartPasskeyLoginRequest,
  StartPasskeyLoginResponse,
  StartProviderLoginRequest,
} from "../gen/plinth/v1/identity.js";
import { VisitSession } from "./session.js";

export type Credentials = Pick<LoginRequest, "name" | "password"> &
  Partial<Pick<LoginRequest, "extended" | "oneTimeCode">>;

export type ProviderLoginOptions = Partial<Omit<StartProviderLoginRequest, "userType" | "token" | "provider">>;

export type PasskeyLoginOptions = Partial<Omit<StartPasskeyLoginRequest, "userType" | "token">>;

export type MailProof = ({ loginToken: string } | { email: string; code: string }) &
  Partial<Pick<LoginWithMailRequest, "extended" | "reauthenticate">>;

export abstract class VisitLogins extends VisitSession {
  /** Logs in with a password. The data of the session so far, such as a cart, carries over. */
  async login(credentials: Credentials): Promise<void> {
    const { userType, token: previousToken } = this.ref;
    const request = { ...credentials, ...this.origin, userType, previousToken };
    try {
      this.applySession(await this.identity.login(request, this.options));
    } catch (error) {
      if (this.session.id || !hasReason(error, "SECOND_FACTOR_REQUIRED")) throw error;
      // The login can wait for `finishLogin` only in a session. Most logins need none, so it is started only now.
      await this.startSession();
      await this.login(credentials);
    }
  }

  /** Proves the password of a visitor who is known already. */
  async reauthenticate(proof: Pick<Credentials, "password" | "oneTimeCode">): Promise<void> {
    this.applySession(await this.identity.reauthenticate({ ...proof, ...this.ref, ...this.origin }, this.options));
  }

  /** Logs out. With `soft`, the visitor stays identified. */
  async logout(options: { soft?: boolean } = {}): Promise<void> {
    this.applySession(await this.identity.logout({ ...options, ...this.ref }, this.options));
  }

  /** Returns the provider's URL. Redirect the visitor there, with the visit's cookies. */
  async startProviderLogin(provider: string, options: ProviderLoginOptions = {}): Promise<string> {
    const started = await this.identity.startProviderLogin({ ...options, ...this.ref, provider }, this.options);
    await this.followToken(started);
    return started.url;
  }

  /** Takes the request that the provider has sent the visitor back with, or its URL. Redirect to `returnUrl`. */
  async finishProviderLogin(
    request: string | URL | { url?: string | undefined },
  ): Promise<{ returnUrl: string; isNewUser: boolean }> {
    const received = typeof request === "string" || request instanceof URL ? request : (request.url ?? "");
    // Only the query counts: node:http gives no origin, and behind a proxy the origin is not the public one.
    const url = new URL(received, "http://localhost").search;
    const finished = await this.identity.finishProviderLogin({ ...this.ref, ...this.origin, url }, this.options);
    this.applySession(finished);
    return { returnUrl: finished.returnUrl, isNewUser: finished.isNewUser };
  }

  /** Returns the options for the browser's half, `plinth-sdk/passkeys`. Send them with the visit's cookies. */
  async startPasskeyLogin(options: PasskeyLoginOptions = {}): Promise<StartPasskeyLoginResponse["options"]> {
    const started = await this.identity.startPasskeyLogin({ ...options, ...this.ref }, this.options);
    await this.followToken(started);
    return started.options;
  }

  /** Logs in with what the browser's half has returned. `returnUrl` is that of a login that waited for the passkey. */
  async finishPasskeyLogin(credential: FinishPasskeyLoginRequest["credential"]): Promise<{ returnUrl: string }> {
    const request = { ...this.ref, ...this.origin, credential };
    const finished = await this.identity.finishPasskeyLogin(request, this.options);
    this.applySession(finished);
    return { returnUrl: finished.returnUrl || "/" };
  }

  /** Mails a link and a code. It succeeds whether or not a user has the address. */
  async sendLoginMail(email: string, options: { locale?: string } = {}): Promise<void> {
    const { userType } = this.ref;
    await this.identity.sendLoginMail({ ...options, ...this.origin, userType, email }, this.options);
  }

  /** Logs in with the link's token, or with the code. Call it for a POST only, as mail scanners open links. */
  async loginWithMail(proof: MailProof): Promise<{ isNewUser: boolean }> {
    // A login that waits for a second factor waits in a session, and a link may be opened in a browser that has none.
    if (!this.session.id) await this.startSession();
    const finished = await this.identity.loginWithMail({ ...proof, ...this.ref, ...this.origin }, this.options);
    this.applySession(finished);
    return { isNewUser: finished.isNewUser };
  }

  /** Completes a login, by any method, that has failed with SECOND_FACTOR_REQUIRED. */
  async finishLogin(proof: { oneTimeCode: string }): Promise<{ returnUrl: string }> {
    const finished = await this.identity.finishLogin({ ...proof, ...this.ref, ...this.origin }, this.options);
    this.applySession(finished);
    return { returnUrl: finished.returnUrl || "/" };
  }

  /** A call that starts a login gives a visitor without a session a new one, but returns only its token. */
  private async followToken({ token, setCookies }: { token: string; setCookies: string[] }): Promise<void> {
    const isNew = token !== this.ref.token;
    this.applySession({ token, setCookies });
    if (isNew) await this.checkSession();
  }
}
