// A visit is built in three layers: the session (visit/session.ts), the logins (visit/logins.ts), and here the account.
import type { WebRequest } from "./cookies.js";
import { invalidField, PlinthError } from "./error.js";
import type {
  ConfirmEmailResponse,
  FinishPasskeyRegistrationRequest,
  IdentityClient,
  StartPasskeyRegistrationResponse,
} from "./gen/plinth/v1/identity.js";
import type { LinkedIdentity, Passkey } from "./gen/plinth/v1/login_methods.js";
import { toJson } from "./objects/json.js";
import { checkOptions } from "./options.js";
import type { RetryOptions } from "./transport/connection.js";
import { type Credentials, VisitLogins } from "./visit/logins.js";
import type { VisitOptions } from "./visit/session.js";

export type { VisitOptions };

/** Whether a call failed without a response that says whether it took effect. */
const isOutcomeUnknown = (error: unknown) =>
  error instanceof PlinthError &&
  !error.neverStarted &&
  ["UNAVAILABLE", "DEADLINE_EXCEEDED", "CANCELLED", "INTERNAL"].includes(error.status);

/** One request's visitor. It follows the session through logins and logouts; send its `setCookies` back at the end. */
export class Visit extends VisitLogins {
  static async open(
    identity: IdentityClient<RetryOptions>,
    request: WebRequest,
    options: VisitOptions = {},
  ): Promise<Visit> {
    const visit = new Visit(identity, request, options);
    await visit.checkSession();
    return visit;
  }

  /**
   * Creates the user, and logs in. One of `fields` must be the login `name`, which by default is `email`.
   * If the user is created but cannot be logged in, as when they await approval, it succeeds with a `loginError`.
   * If the type requires a confirmed address, it logs nobody in and returns `needsConfirmation`, for a taken one too.
   */
  async signUp(
    request: Omit<Credentials, "name"> & { name?: string; locale?: string; fields: Record<string, unknown> },
  ): Promise<{ needsConfirmation?: boolean; loginError?: unknown }> {
    const { fields, name = fields.email, locale, ...credentials } = request;
    checkOptions(credentials, ["password", "extended", "oneTimeCode"]);
    if (name === undefined) throw invalidField("name", "is required, as fields has no email to log in by");
    const logIn = () => this.login({ ...credentials, name: String(name) });
    const { password } = credentials;
    // CreateUser takes a user without a password, who could then neither log in nor sign up again.
    if (typeof password !== "string") throw invalidField("password", "is required");
    try {
      const user = { userType: this.ref.userType, fields: toJson(fields), password, locale };
      if ((await this.identity.createUser(user, this.options)).needsConfirmation) return { needsConfirmation: true };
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

  async updateProfile(fields: Record<string, unknown>): Promise<void> {
    const { user } = await this.identity.updateProfile({ ...this.ref, fields: toJson(fields) }, this.options);
    this.session = { ...this.session, user };
  }

  /** Mails a link that confirms the user's address, or with `newEmail` one that replaces it. */
  async sendVerificationMail(options: { newEmail?: string; locale?: string } = {}): Promise<void> {
    await this.identity.sendVerificationMail({ ...options, ...this.ref, ...this.origin }, this.options);
  }

  /**
   * Fails with SESSION_INSUFFICIENT if the visitor has no session of that account: ask for its `password`, and repeat.
   */
  async confirmEmail(emailToken: string, proof: { password?: string } = {}): Promise<ConfirmEmailResponse> {
    const request = { ...proof, ...this.ref, ...this.origin, emailToken };
    const confirmed = await this.identity.confirmEmail(request, this.options);
    if (this.user) await this.checkSession();
    return confirmed;
  }

  async sendRecoveryMail(name: string, options: { locale?: string } = {}): Promise<void> {
    await this.identity.sendRecoveryMail(
      { ...options, userType: this.ref.userType, name, ...this.origin },
      this.options,
    );
  }

  /** Sets a new password. This ends all of that user's sessions, and logs nobody in. */
  async resetPassword(recoveryToken: string, newPassword: string): Promise<void> {
    const { userType } = this.ref;
    await this.identity.resetPassword({ userType, recoveryToken, newPassword, ...this.origin }, this.options);
  }

  /** Returns the options for the browser's half, `plinth-sdk/passkeys`. It needs a recent login. */
  async startPasskeyRegistration(): Promise<StartPasskeyRegistrationResponse["options"]> {
    return (await this.identity.startPasskeyRegistration(this.ref, this.options)).options;
  }

  /** Stores the passkey that the browser's half has returned. */
  async finishPasskeyRegistration(
    credential: FinishPasskeyRegistrationRequest["credential"],
    options: { name?: string } = {},
  ): Promise<Passkey> {
    const request = { ...options, ...this.ref, ...this.origin, credential };
    const { passkey } = await this.identity.finishPasskeyRegistration(request, this.options);
    // The passkey may be the second factor that the session was waiting for.
    if (this.session.needsSecondFactor) await this.checkSession();
    return passkey;
  }

  async listPasskeys(): Promise<Passkey[]> {
    return (await this.identity.listPasskeys(this.ref, this.options)).passkeys;
  }

  async renamePasskey(passkeyId: string, name: string): Promise<void> {
    await this.identity.renamePasskey({ ...this.ref, passkeyId, name }, this.options);
  }

  /** It needs a recent login, and fails if the passkey is the user's last way to log in. */
  async deletePasskey(passkeyId: string): Promise<void> {
    await this.identity.deletePasskey({ ...this.ref, passkeyId }, this.options);
  }

  /** Lists the providers' accounts that the user can log in with. */
  async listIdentities(): Promise<LinkedIdentity[]> {
    return (await this.identity.listIdentities(this.ref, this.options)).identities;
  }

  /** It needs a recent login, and fails if the identity is the user's last way to log in. */
  async unlinkIdentity({ issuer, subject }: Pick<LinkedIdentity, "issuer" | "subject">): Promise<void> {
    await this.identity.unlinkIdentity({ ...this.ref, issuer, subject }, this.options);
  }
}
