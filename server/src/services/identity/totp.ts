import { Secret, TOTP } from "otpauth";
import type { ConfirmTotpRequest, DisableTotpRequest, StartTotpRequest, StartTotpResponse } from "#gen/identity.js";
import { checkCharacters, invalidField, notFound } from "../../api/errors.js";
import { digest } from "../../lib/digest.js";
import type { Tx } from "../../platform/db/database.js";
import { audit } from "./audit.js";
import type { IdentityCall } from "./call.js";
import { unlockCodes } from "./lockout.js";
import { requireSecondFactorLeft } from "./logins/ways.js";
import { insufficient, recordSecondFactor } from "./sessions/live.js";
import { type Account, endSessions, updateAccount } from "./users/accounts.js";
import { isEmailVerified, mailsLinks } from "./users/email.js";
import { type Subject, subjectByToken, subjectOf, withSubject } from "./users/subject.js";

export const TOTP_PURPOSE = "TOTP secret";
const BACKUP_CODES = 10;
const STEP_MS = 30_000;

export const sealSecret = ({ keyring, owner }: IdentityCall, objectKey: string, base32: string): string =>
  keyring.seal(TOTP_PURPOSE, base32, [owner, objectKey]);

export function openSecret({ keyring, owner }: IdentityCall, objectKey: string, sealed: string): string {
  const base32 = keyring.open<string>(TOTP_PURPOSE, sealed, [owner, objectKey]);
  if (!base32) throw new Error("a TOTP secret cannot be decrypted");
  return base32;
}

/** A second factor outlasts a reset, so one on an unconfirmed address could shut that address's owner out. */
export function requireConfirmedAddress({ userType }: IdentityCall, { user }: Subject): void {
  if (mailsLinks(userType) && !isEmailVerified(userType, user.object.fields, user.account?.verified_email))
    throw insufficient("verified_email");
}

export async function startTotp(call: IdentityCall, request: StartTotpRequest): Promise<StartTotpResponse> {
  checkCharacters(request.issuer, "issuer", 200);
  const subject = await subjectByToken(call, request.token, { recent: true, enrolling: true });
  requireConfirmedAddress(call, subject);
  const secret = new Secret({ size: 20 });
  await withSubject(call, subject, (tx, account) =>
    updateAccount(tx, account, { totp_pending: sealSecret(call, account.object_key, secret.base32) }),
  );
  const totp = new TOTP({
    issuer: request.issuer || call.caller.site.name,
    label: subject.session.name,
    secret,
  });
  return { secret: secret.base32, url: totp.toString() };
}

export async function confirmTotp(call: IdentityCall, request: ConfirmTotpRequest): Promise<string[]> {
  const subject = await subjectByToken(call, request.token, { recent: true, enrolling: true });
  requireConfirmedAddress(call, subject);
  const userId = subject.user.id;
  return withSubject(call, subject, async (tx, account) => {
    if (!account.totp_pending) throw notFound("started TOTP set-up", userId);
    const step = stepOf(openSecret(call, account.object_key, account.totp_pending), request.oneTimeCode);
    if (step === undefined) throw invalidField("one_time_code", "is not the present code of the new secret");
    await updateAccount(tx, account, { totp_secret: account.totp_pending, totp_pending: null, totp_step: step });
    await endSessions(tx, account, subject.session.id);
    await recordSecondFactor(call, tx, subject.session);
    await audit(call, tx, "TOTP_ENABLED", userId);
    return newBackupCodes(tx, account);
  });
}

export async function renewBackupCodes(call: IdentityCall, token: string): Promise<string[]> {
  const subject = await subjectByToken(call, token, { recent: true });
  const userId = subject.user.id;
  return withSubject(call, subject, async (tx, account) => {
    if (!account.totp_secret) throw notFound("second factor", userId);
    await endSessions(tx, account, subject.session.id);
    await audit(call, tx, "BACKUP_CODES_RENEWED", userId);
    return newBackupCodes(tx, account);
  });
}

export async function disableTotp(call: IdentityCall, request: DisableTotpRequest): Promise<void> {
  const subject = await subjectOf(call, request.user, { recent: true });
  await withSubject(call, subject, async (tx, account) => {
    await updateAccount(tx, account, { totp_secret: null, totp_pending: null, backup_codes: [] });
    if (!account.totp_secret) return;
    await requireSecondFactorLeft(call, tx, subject, account);
    await endSessions(tx, account, subject.session?.id ?? "");
    await unlockCodes(call, tx, account.id);
    await audit(call, tx, "TOTP_DISABLED", subject.user.id);
  });
}

/** Consumes a TOTP code or a backup code. The account's lock makes sure that each works only once. */
export async function useOneTimeCode(
  call: IdentityCall,
  tx: Tx,
  account: Account,
  code: string,
  userId: string,
): Promise<boolean> {
  const step = stepOf(openSecret(call, account.object_key, account.totp_secret ?? ""), code);
  if (step !== undefined && step > account.totp_step) {
    await updateAccount(tx, account, { totp_step: step });
    return true;
  }
  const spent = backupDigest(code);
  if (!account.backup_codes.includes(spent)) return false;
  await updateAccount(tx, account, { backup_codes: account.backup_codes.filter((one) => one !== spent) });
  await audit(call, tx, "BACKUP_CODE_USED", userId);
  return true;
}

/**
 * Returns the code's 30-second time step. The steps before and after the current one count, to allow for clock drift.
 */
function stepOf(base32: string, code: string): number | undefined {
  const token = code.replace(/\s/g, "");
  const timestamp = Date.now();
  const offset = /^\d{6}$/.test(token)
    ? TOTP.validate({ token, secret: Secret.fromBase32(base32), timestamp, window: 1 })
    : null;
  return offset === null ? undefined : Math.floor(timestamp / STEP_MS) + offset;
}

/** Each backup code has 120 random bits, so a fast hash is enough. */
async function newBackupCodes(tx: Tx, account: Account): Promise<string[]> {
  const code = () => new Secret({ size: 15 }).base32.toLowerCase().replace(/(.{4})(?=.)/g, "$1-");
  const codes = Array.from({ length: BACKUP_CODES }, code);
  await updateAccount(tx, account, { backup_codes: codes.map(backupDigest) });
  return codes;
}

const backupDigest = (code: string) => digest(code.replace(/[\s-]/g, "").toLowerCase(), 32).toString("hex");
