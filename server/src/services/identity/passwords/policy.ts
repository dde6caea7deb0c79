import { PlinthError } from "../../../api/errors.js";
import { countCodePoints } from "../../../lib/text/code-points.js";
import { foldCase } from "../../../lib/text/folding.js";

export const MAX_PASSWORD_BYTES = 1024;

/** Loads about 49,000 common passwords. The hasher calls this when the first password is set. */
export async function loadCommonPasswords(): Promise<ReadonlySet<string>> {
  const { dictionary } = await import("@zxcvbn-ts/language-common");
  return new Set(dictionary["passwords-common"]);
}

/** Applies the password policy, which holds for every new password. No message repeats the password. */
export function checkNewPassword(input: string, minLength: number, names: string[], common: ReadonlySet<string>): void {
  const refuse = (rule: string, problem: string) =>
    new PlinthError("PASSWORD_WEAK", `the password ${problem}`, { rule });
  const bytes = Buffer.byteLength(input);
  if (bytes > MAX_PASSWORD_BYTES)
    throw refuse("max_length", `must have at most ${MAX_PASSWORD_BYTES} bytes, not ${bytes}`);
  const password = input.normalize("NFKC");
  if (countCodePoints(password) < minLength) throw refuse("min_length", `must have at least ${minLength} characters`);
  const folded = foldCase(password);
  if (common.has(folded) || /^(.)\1+$/su.test(folded)) throw refuse("common", "is one of the most common ones");
  if (names.some((name) => foldCase(name) === folded)) throw refuse("login_name", "is the same as the login name");
}
