// Compares a file's users with the stored ones, before anything is written.
import { type FieldDefinition, PortableUser, paginate } from "#sdk";
import { digest } from "../../lib/digest.js";
import { canonicalJson } from "../../lib/json/canonical.js";
import { Schema, withDefaults } from "../../services/object-store/offline.js";
import { EXISTING_CHOICE } from "../records/batch-import.js";
import { FileError } from "../records/index.js";
import type { Cli } from "../shell/context.js";

export interface UserSummary {
  /** This is the user's row or line. */
  at: number;
  digest: string;
  isPlaintext: boolean;
}

/** Returns a digest of a user's fields and account, as they would be stored. */
export function digestOf(
  { user, totpSecret, identities, ...account }: PortableUser,
  defined: FieldDefinition[],
): string {
  const parts = [
    withDefaults(user?.fields ?? {}, new Schema(defined)),
    totpSecret.replace(/[\s=]/g, "").toUpperCase(),
    // The server fills in a link's name and time, and a login changes its address.
    identities.map(({ issuer, subject }) => `${issuer} ${subject}`).sort(),
    PortableUser.encode(PortableUser.create(account)).finish().join(),
  ];
  return digest(canonicalJson(parts), 12).toString("latin1");
}

/** Returns the ids of the file's users that are stored already, and stops at one that is stored with other values. */
export async function findStored(
  cli: Cli,
  inFile: Map<string, UserSummary>,
  { userType, unit, defined }: { userType: string; unit: string; defined: FieldDefinition[] },
): Promise<Set<string>> {
  const identical = new Set<string>();
  // Only an export shows the hashes. The audit trail records it, so it is made only where it is needed.
  if (!(await hasAny(cli, userType, inFile))) return identical;
  for await (const { users } of cli.plinth.identity.exportUsers({ userType }))
    for (const stored of users) {
      const id = stored.user?.id ?? "";
      const given = inFile.get(id);
      if (!given) continue;
      if (given.digest !== digestOf(stored, defined)) {
        const problem = given.isPlaintext
          ? "is stored, and a password in plain text cannot be compared with its hash"
          : "is stored with other values";
        throw new FileError(`${unit} ${given.at}: the user ${problem}. ${EXISTING_CHOICE}`);
      }
      identical.add(id);
    }
  return identical;
}

async function hasAny(cli: Cli, userType: string, inFile: Map<string, UserSummary>): Promise<boolean> {
  for await (const { user } of paginate(cli.plinth.identity.listUsers, { userType }, "accounts"))
    if (inFile.has(user?.id ?? "")) return true;
  return false;
}
