import { Readable } from "node:stream";
import { hasReason, PortableUser, type UserType } from "#sdk";
import { FileFault, type ReadOptions, type Records, withRecords } from "../records/index.js";
import { type Existing, storeAll } from "../records/storing.js";
import type { Cli } from "../shell/context.js";
import { counted } from "../shell/terminal.js";
import { type UserFlags, UserReader } from "./portable.js";

export interface ImportFlags extends UserFlags, ReadOptions {
  userType: string;
  existing: Existing;
  dryRun?: boolean;
}

/** Passwords in plain text are hashed as they arrive, so a larger batch could keep the bar still for minutes. */
const BATCH_USERS = 200;
const BATCH_BYTES = 2 ** 20;

export async function importUsers(cli: Cli, file: string, flags: ImportFlags): Promise<void> {
  const type = (await cli.plinth.identity.getUserType({ name: flags.userType })).userType as UserType;
  const reader = new UserReader(type, await definedFields(cli, type), flags);
  await withRecords(cli, { file, options: flags, expect: reader.expect }, async (records) => {
    for (const note of records.notes) cli.note(note);
    const { total, hashless, idless } = await check(cli, records, reader);
    if (flags.hashField && total && hashless === total)
      throw new FileFault(`no user has a value for --hash-field ${flags.hashField}`);
    if (hashless) cli.note(`No password hash is given for ${counted(hashless, "user")}.`);
    if (idless)
      cli.note(`Ids are made from the login names for ${counted(idless, "user")}. To keep old ids, pass --id-column.`);
    if (flags.dryRun) return cli.print({ total, dryRun: true }, `Read ${counted(total, "user")}, and stored nothing.`);
    const { limits } = await cli.plinth.sites.getCaller({});
    await storeAll(cli, usersOf(records, reader), {
      noun: "user",
      unit: records.unit,
      total,
      existing: flags.existing,
      most: { items: Math.min(BATCH_USERS, limits.batch_objects ?? BATCH_USERS), bytes: BATCH_BYTES },
      sizeOf: ({ user }) => PortableUser.encode(user).finish().length,
      send(batch, mode, signal) {
        const request = { userType: flags.userType, users: batch.map(({ user }) => user), mode };
        return cli.plinth.identity.importUsers(Readable.from([request]), { signal });
      },
    });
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
  let idless = 0;
  for await (const record of records.records()) {
    const place = `${records.unit} ${record.at}`;
    const portable = reader.read(record, place);
    const id = portable.user?.id;
    if (!portable.passwordHash) hashless++;
    if (reader.hasMadeId(portable)) idless++;
    if (seen.has(id)) throw new FileFault(`${place}: it is the same user as in ${records.unit} ${seen.get(id)}`);
    seen.set(id, record.at);
    progress.advance();
  }
  return { total: seen.size, hashless, idless };
}

async function* usersOf(records: Records, reader: UserReader) {
  for await (const record of records.records())
    yield { at: record.at, user: reader.read(record, `${records.unit} ${record.at}`) };
}
