// Reads a file that may be another system's export, and gives its users in the import's own columns.
import type { UserType } from "#sdk";
import { isRecord } from "../../../lib/json/is-record.js";
import { locateErrors } from "../../records/file-error.js";
import { type Expectation, FileError, type FileRecord, type RecordFile, withRecords } from "../../records/index.js";
import { bareName, includesName } from "../../records/secrets.js";
import type { Cli } from "../../shell/context.js";
import { counted } from "../../shell/terminal.js";
import { readText } from "../../shell/text-files.js";
import { isAccessColumn } from "../access-columns.js";
import type { UserFlags } from "../flags.js";
import { AUTH0 } from "./auth0.js";
import { BETTER_AUTH } from "./better-auth.js";
import { DJANGO } from "./django.js";
import { FIREBASE, parseFirebaseConfig } from "./firebase.js";
import { identitiesOf } from "./links.js";
import { Row, type Source, type SourceContext, type Values } from "./source.js";
import { SUPABASE } from "./supabase.js";
import { WORDPRESS } from "./wordpress.js";

/** Those that are known by their columns come before those that are also known by their hashes. */
export const SOURCES: Record<string, Source> = {
  firebase: FIREBASE,
  auth0: AUTH0,
  supabase: SUPABASE,
  wordpress: WORDPRESS,
  django: DJANGO,
  "better-auth": BETTER_AUTH,
};

/** In a CSV file, these columns of the sources are text, whatever their cells look like. */
export const SOURCE_TEXT =
  /^(localid|altid|userid|accountid|providerid|userlogin|useremail|username|useractivationkey|\w+token(new|current)?|(email|phone)change|phone|banneduntil|banexpires|emailconfirmedat)$/;
const asText: Expectation = () => ({ type: "text" });

/** Collects what a person should know about the users, to be said once the whole file has been read. */
export class Notes {
  private readonly counts = new Map<string, number>();

  /** Counts a user for a note, in which "%" stands for the number of users. */
  readonly count = (note: string): void => void this.counts.set(note, (this.counts.get(note) ?? 0) + 1);

  print(cli: Cli): void {
    for (const [note, count] of this.counts) cli.note(note.replace("%", counted(count, "user")));
  }
}

/** Returns the file's users. Those of a file that is no known export stay as they are. */
export async function openUsers(cli: Cli, file: RecordFile, type: UserType, flags: UserFlags, notes: Notes) {
  const records = await unwrap(file);
  const joinFile = flags.join === undefined ? undefined : await readJoined(cli, flags.join, flags.encoding);
  const source =
    flags.from === undefined
      ? ((await detect(records.records())) ?? (await detect(joinFile ?? [])))
      : SOURCES[flags.from];
  if (!source) {
    const flag = (flags.join && "--join") || (flags.firebaseConfig && "--firebase-config");
    if (flag) throw new FileError(`${flag} needs to know whose export this is. Pass --from`);
    return { records, isExport: false };
  }
  if (flags.firebaseConfig && source !== FIREBASE)
    throw new FileError(`it is read as an export of ${source.title}, to which --firebase-config does not apply`);
  if (flags.join && source === FIREBASE) throw new FileError("--join does not apply to an export of Firebase");
  cli.note(`The file is read as an export of ${source.title}.`);
  const firebase = flags.firebaseConfig
    ? parseFirebaseConfig(await readText(flags.firebaseConfig, cli.host))
    : undefined;
  const ownerOf = (row: Row) => String(source.ownerOf?.(row) ?? row.get("user_id"));
  const joined = new Map<string, Values[]>();
  for (const { values } of joinFile ?? []) {
    const owner = ownerOf(new Row(values));
    joined
      .set(owner, joined.get(owner) ?? [])
      .get(owner)
      ?.push(values);
  }

  const context = { firebase, count: notes.count };
  async function* users(source: Source): AsyncIterable<FileRecord> {
    let hasJoined = false;
    for await (const record of records.records()) {
      const values = locateErrors(records, record.at, () => {
        const row = new Row(
          Object.fromEntries(Object.entries(record.values).filter(([name]) => !includesName(flags.drop, name))),
        );
        const id = source === AUTH0 ? ownerOf(row) : String(row.get("id", "pk"));
        const rows = (joined.get(id) ?? []).map((one) => new Row(one));
        hasJoined ||= rows.length > 0;
        return convert(source, row, rows, type, flags, context);
      });
      if (values) yield { ...record, values };
    }
    if (joined.size && !hasJoined) throw new FileError(`no row of ${flags.join} has the id of one of its users`);
  }
  return { records: { ...records, records: () => users(source) }, isExport: true };
}

function convert(source: Source, row: Row, joined: Row[], type: UserType, flags: UserFlags, context: SourceContext) {
  const ownHash = flags.hashField && row.take(flags.hashField);
  // The flags decide about the columns that they name, and the source about the rest.
  const named = Object.entries(row.rest).filter(
    ([name]) =>
      (isAccessColumn(name) && includesName(flags.keep, name)) || bareName(name) === bareName(flags.idColumn ?? "#"),
  );
  row.take(...named.map(([name]) => name).filter(isAccessColumn));
  const user = source.read(row, joined, context);
  if (!user) return undefined;
  const isDropped = (name: string) => source.dropped?.test(bareName(name)) && !includesName(flags.keep, name);
  const dropped = Object.keys(row.rest).filter(isDropped);
  for (const name of dropped) context.count(`"${name}" is left out for %.`);
  row.take(...dropped);
  const email = user.email ?? row.take(type.emailField);
  const isVerified = row.takeFlag("email_verified") || user.emailVerified;
  const identities = identitiesOf(user.links ?? [], type, flags.drop, context);
  const account = {
    ...(flags.idColumn === undefined && { id: user.id ?? row.take("id") }),
    [type.emailField]: email,
    // The hash keeps a name that --drop can give.
    [flags.hashField ?? "password_hash"]: ownHash || user.hash,
    disabled: row.takeFlag("disabled") || user.disabled,
    email_verified: Boolean(email && isVerified),
    identities: identities.length ? identities : row.take("identities"),
  };
  const values = { ...row.rest, ...Object.fromEntries(named), ...user.fields, ...account };
  return Object.fromEntries(Object.entries(values).filter(([, value]) => value !== undefined));
}

async function detect(records: AsyncIterable<FileRecord> | FileRecord[]): Promise<Source | undefined> {
  for await (const { values, builtIn } of records) {
    // Plinth's own exports may hold the hashes and the fields of any source.
    if (isRecord(values.user) || builtIn["#path"]) return undefined;
    const row = new Row(Object.fromEntries(Object.entries(values).map(([name, value]) => [bareName(name), value])));
    const source = Object.values(SOURCES).find((one) => one.recognizes(row));
    if (source) return source;
  }
  return undefined;
}

/** Firebase puts all users into one object, as the list "users". Their places in that list then stand for lines. */
async function unwrap(file: RecordFile): Promise<RecordFile> {
  let list: unknown[] | undefined;
  for await (const { at, values } of file.records()) {
    if (list) throw new FileError(`${file.unit} ${at}: a record follows the list "users". Import one export at a time`);
    if (!Array.isArray(values.users) || Object.keys(values).length > 1) return file;
    list = values.users;
  }
  const users = list;
  if (!users) return file;
  return {
    ...file,
    unit: "user",
    async *records() {
      for (const [index, values] of users.entries()) {
        if (!isRecord(values)) throw new FileError(`user ${index + 1}: it is not a JSON object`);
        yield { at: index + 1, values, builtIn: {} };
      }
    },
  };
}

function readJoined(cli: Cli, file: string, encoding: string | undefined): Promise<FileRecord[]> {
  return withRecords(cli, { file, options: { encoding }, expect: asText }, async (records) => {
    const all = [];
    for await (const record of records.records()) all.push(record);
    return all;
  });
}
