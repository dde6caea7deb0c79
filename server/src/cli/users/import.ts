import { Readable } from "node:stream";
import { hasReason, PlinthError, PortableUser, type UserType } from "#sdk";
import { FileFault, type ReadOptions, type Records, withRecords } from "../records/index.js";
import type { Cli } from "../shell/context.js";
import { CliError, explain } from "../shell/failures.js";
import { Interruption } from "../shell/interruption.js";
import { counted } from "../shell/terminal.js";
import { type UserFlags, UserReader } from "./portable.js";

export interface ImportFlags extends UserFlags, ReadOptions {
  userType: string;
  replace?: boolean;
  dryRun?: boolean;
}

type Batch = { at: number; user: PortableUser }[];

/** Passwords in plain text are hashed as they arrive, so a larger batch could keep the bar still for minutes. */
const BATCH_USERS = 200;
const BATCH_BYTES = 2 ** 20;

export async function importUsers(cli: Cli, file: string, flags: ImportFlags): Promise<void> {
  const type = (await cli.plinth.identity.getUserType({ name: flags.userType })).userType as UserType;
  const reader = new UserReader(type, await definedFields(cli, type), flags);
  await withRecords(cli, { file, options: flags, expect: reader.expect }, async (records) => {
    for (const note of records.notes) cli.note(note);
    const { total, hashless } = await check(cli, records, reader);
    if (flags.hashField && total && hashless === total)
      throw new FileFault(`no user has a value for --hash-field ${flags.hashField}`);
    if (hashless) cli.note(`No password hash is given for ${counted(hashless, "user")}.`);
    if (flags.dryRun) return cli.print({ total, dryRun: true }, `Read ${counted(total, "user")}, and stored nothing.`);
    await store(cli, records, reader, total, flags);
  });
}

/** They give a CSV file's columns their types. A key that may not read them does without. */
async function definedFields(cli: Cli, { collection }: UserType) {
  try {
    return (await cli.plinth.objectStore.getDefinition({ collection })).definition?.fields ?? [];
  } catch (error) {
    if (hasReason(error, "NOT_FOUND") || hasReason(error, "SCOPE_MISSING")) return [];
    throw error;
  }
}

/** Reads the whole file before anything is stored, and counts its users. */
async function check(cli: Cli, records: Records, reader: UserReader) {
  const progress = cli.progress("Checking");
  const seen = new Map<string | undefined, number>();
  let hashless = 0;
  for await (const record of records.records()) {
    const place = `${records.unit} ${record.at}`;
    const { user, passwordHash } = reader.read(record, place);
    const id = user?.id;
    if (!passwordHash) hashless++;
    if (seen.has(id)) throw new FileFault(`${place}: it is the same user as in ${records.unit} ${seen.get(id)}`);
    seen.set(id, record.at);
    progress.advance();
  }
  return { total: seen.size, hashless };
}

async function* batches(records: Records, reader: UserReader, mostUsers: number): AsyncIterable<Batch> {
  const batch: Batch = [];
  let bytes = 0;
  for await (const record of records.records()) {
    const user = reader.read(record, `${records.unit} ${record.at}`);
    const size = PortableUser.encode(user).finish().length;
    if (batch.length === mostUsers || (batch.length && bytes + size > BATCH_BYTES)) {
      yield batch.splice(0);
      bytes = 0;
    }
    batch.push({ at: record.at, user });
    bytes += size;
  }
  if (batch.length) yield batch;
}

async function store(cli: Cli, records: Records, reader: UserReader, total: number, flags: ImportFlags): Promise<void> {
  const { limits } = await cli.plinth.sites.getCaller({});
  const { unit } = records;
  const progress = cli.progress("Importing", total);
  const done = { imported: 0, skipped: 0, through: 0 };
  const outcome = () => `Imported ${counted(done.imported, "user")}, and left ${done.skipped} that existed`;
  const mode = flags.replace ? "IMPORT_MODE_REPLACE" : "IMPORT_MODE_SKIP";
  let sent: Batch = [];
  const interruption = new Interruption(cli.host);
  const options = { signal: interruption.signal };
  try {
    for await (const batch of batches(records, reader, Math.min(BATCH_USERS, limits.batch_objects ?? BATCH_USERS))) {
      interruption.check();
      sent = batch;
      const request = { userType: flags.userType, users: sent.map(({ user }) => user), mode } as const;
      for await (const { importedCount, skippedCount } of cli.plinth.identity.importUsers(
        Readable.from([request]),
        options,
      )) {
        done.imported += importedCount;
        done.skipped += skippedCount;
        done.through = sent.at(-1)?.at ?? 0;
        progress.advance(sent.splice(0).length);
      }
    }
  } catch (error) {
    const { message, exitCode, details } = explain(error, cli.address);
    const at = error instanceof PlinthError ? sent[Number(error.metadata.write)]?.at : undefined;
    // Only a refusal proves that the batch was not committed.
    const isLost =
      !(error instanceof PlinthError) || !/ARGUMENT|EXISTS|PRECONDITION|DENIED|UNAUTH|NOT_FOUND/.test(error.status);
    const doubtful = isLost && sent.length ? [sent[0]?.at, sent.at(-1)?.at] : undefined;
    const sentences = [
      at ? `${unit} ${at}: ${message.replace(/^users\[\d+\]: /, "")}` : message,
      done.through ? `${outcome()}, through ${unit} ${done.through}` : !doubtful && "Nothing was stored",
      doubtful && `It is not known whether ${unit}s ${doubtful.join(" to ")} were stored`,
      "The same command can be run again.",
    ];
    const text = sentences.filter(Boolean).map((sentence) => String(sentence).replace(/\.?$/, "."));
    throw new CliError(text.join(" "), exitCode, { ...details, at, ...done, doubtful });
  } finally {
    interruption.release();
  }
  await cli.print({ total, imported: done.imported, skipped: done.skipped }, `${outcome()}.`);
}
