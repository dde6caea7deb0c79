// Adds a passkey to the account of a user who has just logged in.
import { randomBytes } from "node:crypto";
import type {
  FinishPasskeyRegistrationRequest,
  FinishPasskeyRegistrationResponse,
  StartPasskeyRegistrationResponse,
} from "#gen/identity.js";
import { milliseconds } from "../../../api/duration.js";
import { alreadyExists, checkCharacters, invalidField } from "../../../api/errors.js";
import { checkLimit } from "../../../api/limits.js";
import { audit } from "../audit.js";
import type { IdentityCall } from "../call.js";
import { issueChallenge, spendChallenge } from "../logins/challenges.js";
import { recordSecondFactor } from "../sessions/live.js";
import { requireConfirmedAddress } from "../totp.js";
import { emailOf } from "../users/email.js";
import { subjectByToken, withSubject } from "../users/subject.js";
import { policyOf } from "./policy.js";
import { MAX_NAME_CHARACTERS, type PasskeyRow, selectPasskeys, toDescriptor, toPasskey } from "./stored.js";
import { ALGORITHMS, Rejection, readRegistration, verifyRegistration } from "./webauthn.js";

interface Registration {
  userHandle: string;
}

const checkRoom = ({ limits }: IdentityCall, stored: PasskeyRow[]) =>
  checkLimit(limits, "user_passkeys", stored.length + 1, "the number of the user's passkeys");

export async function startPasskeyRegistration(
  call: IdentityCall,
  token: string,
): Promise<StartPasskeyRegistrationResponse> {
  const { rpId, rpName, challengeFor } = policyOf(call.userType.settings);
  const { user, session } = await subjectByToken(call, token, { recent: true, enrolling: true });
  // A required factor outlasts the first proof of a mailbox, so a stranger could use it to shut the owner out.
  if (session.needsSecondFactor) requireConfirmedAddress(call, { user, session });
  const stored = await selectPasskeys(call, call.sql, [session.user.account_id]).execute();
  checkRoom(call, stored);
  // A device shows its user handles to whoever holds it, so a handle is random. A user's passkeys share one.
  const userHandle = (stored[0]?.user_handle ?? randomBytes(32)).toString("base64url");
  const data: Registration = { userHandle };
  const timeout = milliseconds(challengeFor);
  const challenge = await issueChallenge(call, { kind: "passkey_registration", token, data, lifetimeMs: timeout });
  const name = session.name || emailOf(call.userType, user.object.fields) || user.id;
  const options = {
    challenge,
    timeout,
    rp: { id: rpId, name: rpName || call.caller.site.name },
    user: { id: userHandle, name, displayName: name },
    pubKeyCredParams: ALGORITHMS.map((alg) => ({ type: "public-key", alg })),
    excludeCredentials: stored.filter((row) => row.rp_id === rpId).map(toDescriptor),
    // A login names no passkeys to the browser, so the device must be able to find its own.
    authenticatorSelection: {
      residentKey: "required",
      requireResidentKey: true,
      userVerification: session.needsSecondFactor ? "required" : "preferred",
    },
    attestation: "none",
  };
  return { options };
}

export async function finishPasskeyRegistration(
  call: IdentityCall,
  { token, credential, ...request }: FinishPasskeyRegistrationRequest,
): Promise<FinishPasskeyRegistrationResponse> {
  const policy = policyOf(call.userType.settings);
  const name = request.name.trim() || "Passkey";
  checkCharacters(name, "name", MAX_NAME_CHARACTERS);
  // The challenge shows that the login was recent when the visitor began. By now the device has made the passkey.
  const subject = await subjectByToken(call, token, { enrolling: true });
  const answer = await readRegistration(credential);
  const { userHandle } = await spendChallenge<Registration>(call, "passkey_registration", token, answer.challenge);
  const verified = await verifyRegistration(answer, policy, !!subject.session.needsSecondFactor).catch((error) => {
    throw error instanceof Rejection ? invalidField("credential", `is refused: ${error.message}`) : error;
  });
  return withSubject(call, subject, async (tx, account) => {
    checkRoom(call, await selectPasskeys(call, tx, [account.id]).execute());
    const user_handle = Buffer.from(userHandle, "base64url");
    const row = await tx
      .insertInto("passkeys")
      .values({ ...call.owner, ...verified, account_id: account.id, name, user_handle, create_time: new Date() })
      .onConflict((conflict) => conflict.doNothing())
      .returningAll()
      .executeTakeFirstOrThrow(() => alreadyExists("passkey", verified.id));
    if (row.user_verified) await recordSecondFactor(call, tx, subject.session);
    await audit(call, tx, "PASSKEY_ADDED", subject.user.id);
    return { passkey: toPasskey(row) };
  });
}
