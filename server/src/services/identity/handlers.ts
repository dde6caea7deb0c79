import type { IdentityDefinition } from "#gen/identity.js";
import type { Context } from "../../api/caller.js";
import { required } from "../../api/errors.js";
import type { Handlers } from "../../api/service.js";
import { listEvents } from "./audit.js";
import { type Identity, IdentityCall, type Visitor } from "./call.js";
import { changePassword, login, loginAs, reauthenticate } from "./login.js";
import { finishLogin } from "./logins/second-factor.js";
import { loginWithMail } from "./mail/login.js";
import { sendRecoveryMail, sendVerificationMail } from "./mail/send.js";
import { inviteUser, sendLoginMail } from "./mail/send-login.js";
import { deleteUserType, getUserType, putUserType } from "./manage-types.js";
import { finishPasskeyLogin, startPasskeyLogin } from "./passkeys/login.js";
import { deletePasskey, listPasskeys, renamePasskey } from "./passkeys/manage.js";
import { finishPasskeyRegistration, startPasskeyRegistration } from "./passkeys/register.js";
import { finishProviderLogin, startProviderLogin } from "./providers/login.js";
import { listIdentities, unlinkIdentity } from "./providers/manage.js";
import { addStatusMessage, startSession, takeStatusMessages, updateSessionData } from "./sessions/data.js";
import { listSessions, revokeSessions } from "./sessions/devices.js";
import { checkSession, logout } from "./sessions/sessions.js";
import { confirmTotp, disableTotp, renewBackupCodes, startTotp } from "./totp.js";
import { deleteUser, setPassword, setUserDisabled, unlockUser } from "./users/admin.js";
import { exportUsers } from "./users/export.js";
import { importUsers } from "./users/import.js";
import { createUser, updateProfile } from "./users/profile.js";
import { createRecoveryToken, resetPassword } from "./users/recovery.js";
import { getUser, listUsers } from "./users/status.js";
import { confirmEmail, createEmailToken } from "./users/verification.js";

export function identityHandlers(identity: Identity): Handlers<IdentityDefinition> {
  const { store, userTypes, hasher } = identity;

  async function callOf(request: { userType: string } & Visitor, context: Context): Promise<IdentityCall> {
    return new IdentityCall(identity, context, await userTypes.get(context.caller.site.id, request.userType), request);
  }

  /** Makes a handler that acts on the request's user type. */
  const withUserType =
    <Request extends { userType: string }, Response>(
      handle: (call: IdentityCall, request: Request) => Promise<Response>,
    ) =>
    async (request: Request, context: Context) =>
      handle(await callOf(request, context), request);

  return {
    putUserType: (request, context) => putUserType(identity, context, request),
    getUserType: ({ name }, { caller }) => getUserType(identity, caller.site.id, name),
    async listUserTypes(request, { caller: { site } }) {
      const all = [...(await userTypes.all(site.id)).values()].sort((a, b) => (a.name < b.name ? -1 : 1));
      const { rows, nextPageToken } = await store.pager.page(request, {
        boundTo: ["user types", site.id],
        fetch: async (after: string | undefined, count) =>
          all.filter(({ name }) => name > (after ?? "")).slice(0, count),
        cursor: ({ name }) => name,
      });
      return { userTypes: rows.map(({ settings }) => settings), nextPageToken };
    },
    async deleteUserType({ name, deleteCredentials, etag }, context) {
      await deleteUserType(await callOf({ userType: required(name, "name") }, context), deleteCredentials, etag);
    },

    createUser: withUserType(createUser),
    updateProfile: withUserType(async (call, request) => ({ user: await updateProfile(call, request) })),
    login: withUserType(login),
    reauthenticate: withUserType(reauthenticate),
    changePassword: withUserType(changePassword),

    finishLogin: withUserType(finishLogin),

    checkSession: withUserType((call, { token }) => checkSession(call, token)),
    logout: withUserType((call, { token, soft }) => logout(call, token, soft)),
    startSession: withUserType((call, { data }) => startSession(call, data)),
    updateSessionData: withUserType(updateSessionData),
    addStatusMessage: withUserType((call, { token, message }) => addStatusMessage(call, token, message)),
    takeStatusMessages: withUserType(async (call, { token }) => ({ messages: await takeStatusMessages(call, token) })),
    listSessions: withUserType(listSessions),
    revokeSessions: withUserType(async (call, request) => ({ revokedCount: await revokeSessions(call, request) })),

    startProviderLogin: withUserType(startProviderLogin),
    finishProviderLogin: withUserType(finishProviderLogin),
    listIdentities: withUserType(listIdentities),
    unlinkIdentity: withUserType(unlinkIdentity),

    createRecoveryToken: withUserType((call, { name }) => createRecoveryToken(call, name)),
    sendRecoveryMail: withUserType((call, { name }) => sendRecoveryMail(call, name)),
    resetPassword: withUserType(async (call, request) => ({ userId: await resetPassword(call, request) })),
    createEmailToken: withUserType(createEmailToken),
    sendVerificationMail: withUserType(sendVerificationMail),
    confirmEmail: withUserType(confirmEmail),

    sendLoginMail: withUserType(sendLoginMail),
    loginWithMail: withUserType(loginWithMail),
    inviteUser: withUserType(async (call, request) => ({ user: await inviteUser(call, request) })),

    startTotp: withUserType(startTotp),
    confirmTotp: withUserType(async (call, request) => ({ backupCodes: await confirmTotp(call, request) })),
    renewBackupCodes: withUserType(async (call, { token }) => ({ backupCodes: await renewBackupCodes(call, token) })),
    disableTotp: withUserType(disableTotp),

    startPasskeyRegistration: withUserType((call, { token }) => startPasskeyRegistration(call, token)),
    finishPasskeyRegistration: withUserType(finishPasskeyRegistration),
    startPasskeyLogin: withUserType(startPasskeyLogin),
    finishPasskeyLogin: withUserType(finishPasskeyLogin),
    listPasskeys: withUserType(listPasskeys),
    renamePasskey: withUserType(renamePasskey),
    deletePasskey: withUserType(deletePasskey),

    getUser: withUserType(async (call, request) => ({ account: await getUser(call, request) })),
    listUsers: withUserType(listUsers),
    setPassword: withUserType(setPassword),
    setUserDisabled: withUserType((call, { userId, disabled }) => setUserDisabled(call, userId, disabled)),
    unlockUser: withUserType((call, { userId }) => unlockUser(call, userId)),
    deleteUser: withUserType((call, { userId, recursive }) => deleteUser(call, userId, recursive)),
    loginAs: withUserType(loginAs),
    hashPassword: withUserType(async ({ userType, context }, { password }) => ({
      passwordHash: await hasher.hashNew(password, userType, [], context),
    })),
    async *importUsers(requests, context) {
      const totals = { importedCount: 0, skippedCount: 0 };
      for await (const request of requests) {
        const imported = await importUsers(await callOf(request, context), request);
        totals.importedCount += imported;
        totals.skippedCount += request.users.length - imported;
        yield { ...totals };
      }
    },
    async *exportUsers(request, context) {
      yield* exportUsers(await callOf(request, context));
    },
    listAuditEvents: (request, { caller }) => listEvents(store, caller.site.id, request),
  };
}
