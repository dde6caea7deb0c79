import type { IdentityDefinition } from "#gen/identity.js";
import type { Context } from "../../api/caller.js";
import { required } from "../../api/errors.js";
import type { Handlers } from "../../api/service.js";
import { listEvents } from "./audit.js";
import { changePassword, login, loginAs, reauthenticate } from "./login.js";
import { sendRecoveryMail, sendVerificationMail } from "./mail/send.js";
import { deleteUserType, getUserType, putUserType } from "./manage-types.js";
import { type Identity, Realm, type Visitor } from "./realm.js";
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

  async function realmOf(request: { userType: string } & Visitor, context: Context): Promise<Realm> {
    return new Realm(identity, context, await userTypes.get(context.caller.site.id, request.userType), request);
  }

  /** A handler that acts on the request's kind of user. */
  const inRealm =
    <Request extends { userType: string }, Response>(handle: (realm: Realm, request: Request) => Promise<Response>) =>
    async (request: Request, context: Context) =>
      handle(await realmOf(request, context), request);

  /** The same, for an empty response. */
  const command = <Request extends { userType: string }>(handle: (realm: Realm, request: Request) => Promise<void>) =>
    inRealm((realm, request: Request) => handle(realm, request).then(() => ({})));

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
    async deleteUserType({ name, deleteCredentials }, context) {
      await deleteUserType(await realmOf({ userType: required(name, "name") }, context), deleteCredentials);
      return {};
    },

    createUser: inRealm(async (realm, request) => ({ user: await createUser(realm, request) })),
    updateProfile: inRealm(async (realm, request) => ({ user: await updateProfile(realm, request) })),
    login: inRealm(login),
    reauthenticate: inRealm(reauthenticate),
    changePassword: command(changePassword),

    checkSession: inRealm((realm, { token }) => checkSession(realm, token)),
    logout: inRealm((realm, { token, soft }) => logout(realm, token, soft)),
    startSession: inRealm((realm, { data }) => startSession(realm, data)),
    updateSessionData: inRealm(updateSessionData),
    addStatusMessage: command((realm, { token, message }) => addStatusMessage(realm, token, message)),
    takeStatusMessages: inRealm(async (realm, { token }) => ({ messages: await takeStatusMessages(realm, token) })),
    listSessions: inRealm(listSessions),
    revokeSessions: inRealm(async (realm, request) => ({ revokedCount: await revokeSessions(realm, request) })),

    createRecoveryToken: inRealm((realm, { name }) => createRecoveryToken(realm, name)),
    sendRecoveryMail: command((realm, { name }) => sendRecoveryMail(realm, name)),
    resetPassword: inRealm(async (realm, request) => ({ userId: await resetPassword(realm, request) })),
    createEmailToken: inRealm(createEmailToken),
    sendVerificationMail: command(sendVerificationMail),
    confirmEmail: inRealm(confirmEmail),

    startTotp: inRealm(startTotp),
    confirmTotp: inRealm(async (realm, request) => ({ backupCodes: await confirmTotp(realm, request) })),
    renewBackupCodes: inRealm(async (realm, { token }) => ({ backupCodes: await renewBackupCodes(realm, token) })),
    disableTotp: command(disableTotp),

    getUser: inRealm(async (realm, request) => ({ account: await getUser(realm, request) })),
    listUsers: inRealm(listUsers),
    setPassword: command(setPassword),
    setUserDisabled: command((realm, { userId, disabled }) => setUserDisabled(realm, userId, disabled)),
    unlockUser: command((realm, { userId }) => unlockUser(realm, userId)),
    deleteUser: command((realm, { userId, recursive }) => deleteUser(realm, userId, recursive)),
    loginAs: inRealm(loginAs),
    hashPassword: inRealm(async ({ kind, context }, { password }) => ({
      passwordHash: await hasher.hashNew(password, kind, [], context),
    })),
    async *importUsers(requests, context) {
      const totals = { importedCount: 0, skippedCount: 0 };
      for await (const request of requests) {
        const imported = await importUsers(await realmOf(request, context), request);
        totals.importedCount += imported;
        totals.skippedCount += request.users.length - imported;
        yield { ...totals };
      }
    },
    async *exportUsers(request, context) {
      yield* exportUsers(await realmOf(request, context));
    },
    async listAuditEvents(request, { caller: { site } }) {
      const { rows, nextPageToken } = await store.pager.page(request, {
        boundTo: ["audit events", site.id, request.userType, request.userId, request.kind],
        fetch: (before: number | undefined, count) =>
          listEvents(store.database.of(site.id).sql, site.id, request, before, count),
        cursor: ({ number }) => number,
      });
      return { events: rows, nextPageToken };
    },
  };
}
