import { Readable } from "node:stream";
import { hasReason, PlinthError, PortableUser, type UserType } from "#sdk";
import type { Limits } from "../../api/limits.js";
import { classifyImport, type ResolvedUserType } from "../../services/identity/offline.js";
import { type BatchImport, batches, MODES, storeAll } from "../records/batch-import.js";
import { locateErrors } from "../records/file-error.js";
import { FileError, type RecordFile, withRecords } from "../records/index.js";
import type { Cli } from "../shell/context.js";
import { CliError, explain, UsageError } from "../shell/failures.js";
import { counted } from "../shell/terminal.js";
import { isAccessColumn } from "./access-columns.js";
import { digestOf, findStored, type UserSummary } from "./existing.js";
import type { UserFlags } from "./flags.js";
import { UserReader } from "./portable.js";
import { Notes, openUsers } from "./sources/index.js";

/** Passwords in plain text are hashed as they arrive, so a larger batch could stall the progress bar for minutes. */
const BATCH_USERS = 200;
const BATCH_BYTES = 2 ** 20;

type NumberedUser = { at: number; user: PortableUser };

export async function importUsers(cli: Cli, file: string, flags: UserFlags): Promise<void> {
  const unknown = flags.disableBy?.find((name) => !isAccessColumn(name));
  if (unknown !== undefined)
    throw new UsageError(
      `--disable-by takes a column such as blocked, banned_until or is_active, and cannot tell what "${unknown}" means. Give the file a column "disabled".`,
    );
  const type = (await cli.plinth.identity.getUserType({ name: flags.userType })).userType;
  const limits = (await cli.plinth.sites.getCaller({})).limits as Limits;
  const defined = await definedFields(cli, type);
  const notes = new Notes();
  const reader = new UserReader(type, defined, flags, notes);
  await withRecords(cli, { file, options: flags, expect: reader.expect }, async (opened) => {
    const { records, isExport } = await openUsers(cli, opened, type, flags, notes);
    const users = () => usersOf(records, reader, isExport);
    const { seen, hashless, idless } = await check(cli, records, users(), reader, limits);
    notes.print(cli);
    const total = seen.size;
    if (flags.hashField && total && hashless === total)
      throw new FileError(`no user has a value for --hash-field ${flags.hashField}`);
    if (hashless) cli.note(`No password hash is given for ${counted(hashless, "user")}.`);
    if (idless)
      cli.note(`Ids are made from the login names for ${counted(idless, "user")}. To keep old ids, pass --id-column.`);
    const { userType, existing } = flags;
    const stored = existing ? undefined : await findStored(cli, seen, { userType, unit: records.unit, defined });
    const job: BatchImport<NumberedUser> = {
      noun: "user",
      unit: records.unit,
      total,
      existing,
      isStored: ({ user }) => Boolean(stored?.has(user.user?.id ?? "")),
      maxBatch: { items: Math.min(BATCH_USERS, limits.batch_objects), bytes: BATCH_BYTES },
      sizeOf: ({ user }) => PortableUser.encode(user).finish().length,
      send(batch, mode, signal) {
        const request = { userType, users: batch.map(({ user }) => user), mode, validateOnly: flags.dryRun };
        return cli.plinth.identity.importUsers(Readable.from([request]), { signal });
      },
    };
    if (!flags.dryRun) return storeAll(cli, users(), job);
    await validateAll(cli, users(), job);
    await cli.print({ total, dryRun: true }, `Read ${counted(total, "user")}, and stored nothing.`);
  });
}

/** Sends the batches that the import would, for the server to check and roll back. */
async function validateAll(cli: Cli, users: AsyncIterable<NumberedUser>, job: BatchImport<NumberedUser>) {
  const progress = cli.progress("Validating", job.total);
  const { signal } = new AbortController();
  for await (const batch of batches(users, job)) {
    const sent = batch.filter((user, index) => !job.isStored?.(user, index));
    try {
      for await (const _ of job.send(sent, MODES[job.existing ?? "fail"], signal)) progress.advance(batch.length);
    } catch (error) {
      const culprit = error instanceof PlinthError ? sent[Number(error.metadata.write)] : undefined;
      if (!culprit) throw error;
      const { message, exitCode, details } = explain(error, cli);
      const text = `${job.unit} ${culprit.at}: ${message.replace(/^\w+\[\d+\]: /, "")}`;
      throw new CliError(text, exitCode, { ...details, failedAt: culprit.at });
    }
  }
}

/** Returns the declared fields, which give a CSV file's columns their types, or none if the key may not read them. */
async function definedFields(cli: Cli, { collection }: UserType) {
  try {
    return (await cli.plinth.objectStore.getDefinition({ collection })).definition?.fields ?? [];
  } catch (error) {
    if (hasReason(error, "NOT_FOUND") || hasReason(error, "SCOPE_MISSING")) return [];
    throw error;
  }
}

/** Reads the whole file before anything is stored, and counts its users. */
async function check(
  cli: Cli,
  records: RecordFile,
  users: AsyncIterable<NumberedUser>,
  reader: UserReader,
  limits: Limits,
) {
  const progress = cli.progress("Checking");
  const seen = new Map<string, UserSummary>();
  let hashless = 0;
  let idless = 0;
  const type = { settings: reader.type } as ResolvedUserType;
  // This module loads the database driver, which the other commands do without.
  const { Clashes } = await import("./clashes.js");
  const clashes = new Clashes(reader.type, reader.defined, records.unit);
  for await (const { at, user } of users) {
    const id = user.user?.id ?? "";
    const classify = () => classifyImport(user.passwordHash, type, limits, "password_hash");
    const isPlaintext = !!user.passwordHash && locateErrors(records, at, classify) === "plaintext";
    if (!user.passwordHash) hashless++;
    if (reader.hasMadeId(user)) idless++;
    const twin = seen.get(id);
    if (twin) throw new FileError(`${records.unit} ${at}: it is the same user as in ${records.unit} ${twin.at}`);
    locateErrors(records, at, () => clashes.check(user, at));
    seen.set(id, { at, digest: digestOf(user, reader.defined), isPlaintext });
    progress.advance();
  }
  return { seen, hashless, idless };
}

async function* usersOf(records: RecordFile, reader: UserReader, isConverted: boolean) {
  for await (const record of records.records())
    yield { at: record.at, user: locateErrors(records, record.at, () => reader.read(record, isConverted)) };
}
