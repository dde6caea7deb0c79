// Gives the imported users their old passwords. A hash changes at the first login, so it cannot show whether someone has
// chosen a new password in Plinth. The audit trail shows that, and the journal shows whether the dump's has changed.
import { Readable } from "node:stream";
import { type Account, type AuditKind, PlinthError, PortableUser, paginate } from "#sdk";
import { PlinthError as RuleError } from "../../api/errors.js";
import { classifyImport } from "../../services/identity/offline.js";
import { idOf } from "../../services/object-store/offline.js";
import { fetchObjects } from "../objects/existing.js";
import { batches } from "../records/batch-import.js";
import { type Change, digestOf, type Job, markWritten, reportRefusal, shouldWrite, unlessMissing } from "./job.js";
import { isImported } from "./objects.js";
import type { Login } from "./user-types.js";
import { toText } from "./values.js";

const KIND = "password";
/** The server hashes passwords in plain text as they arrive, which takes a quarter of a second each. */
const BATCH_USERS = { hashed: 500, plaintext: 16 };
const XAO_HASH = /^\$\w+(-\w+)?\$.*?\$./s;
const CHOSEN_IN_PLINTH: AuditKind[] = [
  "AUDIT_KIND_USER_CREATED",
  "AUDIT_KIND_PASSWORD_CHANGED",
  "AUDIT_KIND_PASSWORD_SET",
  "AUDIT_KIND_PASSWORD_RESET",
];

interface Pending {
  path: string;
  change: Change;
  passwordHash: string;
  account: Account | undefined;
}

export async function importPasswords(job: Job, login: Login): Promise<void> {
  const progress = job.cli.progress(`Passwords of ${login.type.name}`);
  const isSlow = login.type.settings.password.legacySchemes.includes("PASSWORD_SCHEME_PLAINTEXT");
  const items = Math.min(isSlow ? BATCH_USERS.plaintext : BATCH_USERS.hashed, job.limits.batch_objects);
  for await (const batch of batches(changedPasswords(job, login), {
    maxBatch: { items, bytes: items },
    sizeOf: () => 1,
  })) {
    job.interruption.check();
    if (job.flags.dryRun) for (const { change } of batch) markWritten(job, change);
    else await store(job, login, batch);
    job.journal.save();
    progress.advance(batch.length);
  }
}

async function* changedPasswords(job: Job, login: Login): AsyncIterable<Pending> {
  const { journal, report } = job;
  const { identity } = job.cli.plinth;
  const userType = login.type.name;
  for await (const object of job.dump.objects()) {
    const given = login.passwordOf(object);
    const { path } = object;
    if (given === undefined || !isImported(job, path)) continue;
    job.interruption.check();
    const name = login.labelOf(path);
    const { value, original } = toText(given, job.encoding);
    // In Perl "0" is false, so XAO took it for no password.
    const password = value === "0" ? "" : value;
    const base = journal.get(KIND, name);
    const source = digestOf([name, password]);
    const isNew = login.isNew || job.marks.get(`created ${path}`) !== undefined;
    if (!password)
      report.add("login", `These users of the type ${userType} have no password, and cannot log in.`, path);
    if (!password && !base) continue;
    const form = password ? formOf(job, login, password) : "hash";
    if (!form || original) {
      const why = "These passwords are in a form that Plinth cannot check. Their users must recover their accounts.";
      report.skip(KIND, name, why);
      continue;
    }
    if (source === base && !isNew) {
      report.count(KIND, "unchanged");
      continue;
    }
    const id = idOf(path);
    const account = isNew ? undefined : (await unlessMissing(identity.getUser({ userType, userId: id })))?.account;
    if (account?.totpEnabled) {
      report.skip(
        KIND,
        name,
        "These users have a second factor in Plinth, which a new password from the dump would remove:",
      );
      continue;
    }
    // The stored password is the journal's, unless it was chosen in Plinth. A run may have ended before it wrote the journal.
    const isOwn = account?.hasPassword && (await wasChosenInPlinth(job, userType, id));
    const change = { kind: KIND, name, source, target: isOwn ? "own" : account?.hasPassword ? base : undefined };
    if (isOwn && !shouldWrite(job, change)) continue;
    try {
      // In a dry run, the type may not exist yet.
      const request = { userType: job.flags.dryRun && login.isNew ? "" : userType, password };
      const passwordHash = form === "look-alike" ? (await identity.hashPassword(request)).passwordHash : password;
      yield { path, change, passwordHash, account };
    } catch (error) {
      reportRefusal(job, KIND, name, error);
    }
  }
}

/** A look-alike is a password in plain text that the server would take for a hash. Returns undefined for an unknown hash. */
function formOf(
  { limits }: Job,
  { type, settings }: Login,
  password: string,
): "hash" | "plaintext" | "look-alike" | undefined {
  const isAlwaysPlain = settings.pass_encrypt === "plaintext";
  try {
    const form = classifyImport(password, type, limits, "password");
    if (form === "hash") return isAlwaysPlain ? "look-alike" : form;
    // XAO took a text in the form of its hashes for one, even if it was damaged.
    return isAlwaysPlain || !XAO_HASH.test(password) ? form : undefined;
  } catch (error) {
    if (!(error instanceof RuleError)) throw error;
    const mayBePlain = type.settings.password.legacySchemes.includes("PASSWORD_SCHEME_PLAINTEXT");
    return isAlwaysPlain || (mayBePlain && !XAO_HASH.test(password)) ? "look-alike" : undefined;
  }
}

/** If the trail no longer reaches back to the import, the password counts as chosen in Plinth. */
async function wasChosenInPlinth({ cli }: Job, userType: string, userId: string): Promise<boolean> {
  for await (const { kind } of paginate(cli.plinth.identity.listAuditEvents, { userType, userId }, "events")) {
    if (kind === "AUDIT_KIND_USER_IMPORTED") return false;
    if (CHOSEN_IN_PLINTH.includes(kind)) return true;
  }
  return true;
}

/** ImportUsers replaces a whole user, so each is sent with its stored fields and the state of its account. */
async function store(job: Job, login: Login, batch: Pending[]): Promise<void> {
  const { identity } = job.cli.plinth;
  const userType = login.type.name;
  const objects = await fetchObjects(
    job.cli,
    batch.map(({ path }) => path),
  );
  async function* usersOf() {
    for (const { path, account, change, passwordHash } of batch) {
      const { disabled, emailVerified } = account ?? {};
      const user = objects.get(path);
      if (user) yield { change, user: PortableUser.fromPartial({ user, passwordHash, disabled, emailVerified }) };
    }
  }
  const maxBatch = { items: batch.length, bytes: 2 ** 20 };
  for await (const pending of batches(usersOf(), { maxBatch, sizeOf: ({ user }) => JSON.stringify(user).length })) {
    while (pending.length) {
      const request = { userType, users: pending.map(({ user }) => user), mode: "IMPORT_MODE_REPLACE" };
      try {
        for await (const _ of identity.importUsers(Readable.from([request]), { signal: job.interruption.signal }))
          for (const { change } of pending) markWritten(job, change);
        break;
      } catch (error) {
        const index = error instanceof PlinthError ? Number(error.metadata.write) : Number.NaN;
        if (!pending[index]) throw error;
        for (const { change } of pending.splice(index, 1)) reportRefusal(job, KIND, change.name, error);
      }
    }
  }
}
