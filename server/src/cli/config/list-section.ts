// Makes a section from a kind of named message that the API lists, stores and deletes, such as a definition.
import type { Plinth } from "#sdk";
import { PlinthError, quote } from "../../api/errors.js";
import type { Limits } from "../../api/limits.js";
import { CliError } from "../shell/failures.js";
import { type Change, isSame, messageChanges } from "./changes.js";
import { FileProblem, type Json, type Place } from "./json.js";
import type { MessageForm } from "./messages.js";
import { withPlaceholders } from "./placeholders.js";
import type { Planning, Rehearsal, Section, Step } from "./section.js";

interface Stored<Message> {
  message: Message;
  etag: string;
}

export interface Resource<Message> {
  key: string;
  noun: string;
  /** The scope that a key needs to change one. */
  scope: string;
  form: MessageForm<Message>;
  nameOf(message: Message): string;
  list(plinth: Plinth): Promise<Stored<Message>[]>;
  get(plinth: Plinth, name: string): Promise<Stored<Message> | undefined>;
  /** Returns the new etag. */
  put(plinth: Plinth, message: Message, etag: string | undefined): Promise<string>;
  delete(plinth: Plinth, name: string, etag: string): Promise<unknown>;
  /** Checks a message by itself, as the server will, and returns it with its defaults filled in. */
  check(message: Message, limits: Limits): Message;
  /** Stores or deletes one in the model of the site, with the checks that the server makes against the rest. */
  rehearse(site: Rehearsal, name: string, message: Message | undefined): void;
  preflight?(plinth: Plinth, old: Message, message: Message | undefined): Promise<void>;
  /** Every site has this one without storing it, so a file need not list it. */
  builtIn?: Message;
  /** Returns the form that a pull writes, if the server fills in defaults. */
  brief?(message: Message): Json;
  /** Adjusts the stored message for the comparison with the new one. */
  comparable?(old: Message, message: Message): Message;
  /** Returns the message without what depends on others, if anything does. */
  independentPart?(message: Message): Message | undefined;
  /** Returns a version to store before it is deleted, if it could otherwise keep `others` from being deleted with it. */
  beforeDeletion?(old: Message, others: Message[]): Message | undefined;
  /** Puts the messages in the order in which they are best stored. */
  order?(messages: Message[]): Message[];
  transition?(stored: Message[], wanted: Message[], limits: Limits): Transition<Message>;
}

/** Answers what depends on all of the stored messages and all of the file's. */
export interface Transition<Message> {
  /** Returns the versions to store on the way from `old` to `message`. */
  stages(old: Message, message: Message): Message[];
  /** Throws if the message must wait for another step, although the server would take it. */
  checkTurn(site: Rehearsal, message: Message): void;
  /** Tells whether a changed value loses so much that it counts as dropped. */
  isDrop(change: Change, old: Message, message: Message): boolean;
}

interface Entry<Message> {
  message: Message;
  place: Place;
}

export function listSection<Message>(resource: Resource<Message>): Section {
  const { key, form, nameOf } = resource;
  return {
    key,
    async pull(plinth, previous) {
      const messages = (await resource.list(plinth)).map(({ message }) => message);
      const own = messages.filter((message) => !isBuiltIn(resource, message));
      own.sort((a, b) => (nameOf(a) < nameOf(b) ? -1 : 1));
      return withPlaceholders(
        own.map((message) => resource.brief?.(message) ?? form.format(message)),
        previous,
      );
    },
    plan: (plinth, given, planning) => planList(resource, plinth, given, planning),
  };
}

/** Reads a section's messages, by their names. */
export function readEntries<Message>({ key, noun, form, nameOf }: Resource<Message>, list: unknown) {
  if (!Array.isArray(list)) throw new FileProblem([key], `${key} must be a list`);
  const entries = new Map<string, Entry<Message>>();
  for (const [at, json] of list.entries()) {
    const place = [key, at];
    const message = form.parse(json, place);
    const name = nameOf(message);
    if (entries.has(name)) throw new FileProblem(place, `the ${noun} ${quote(name)} is given twice`);
    entries.set(name, { message, place });
  }
  return entries;
}

/** Runs one of the server's checks, and turns its refusal into a problem at the field that it names. */
export function checking<Result>(place: Place, subject: string, check: () => Result): Result {
  try {
    return check();
  } catch (error) {
    if (!(error instanceof PlinthError)) throw error;
    const parts = (error.metadata.field ?? "").replace(/^user_type\./, "").match(/\w+/g) ?? [];
    const inner = parts.map((part) => (/^\d+$/.test(part) ? Number(part) : part));
    throw new FileProblem([...place, ...inner], `in ${subject}, ${error.message}`);
  }
}

function isBuiltIn<Message>({ builtIn, form, nameOf, brief }: Resource<Message>, message: Message): boolean {
  const shortest = (one: Message) => brief?.(one) ?? form.format(one);
  return !!builtIn && nameOf(message) === nameOf(builtIn) && isSame(shortest(message), shortest(builtIn));
}

async function planList<Message>(resource: Resource<Message>, plinth: Plinth, given: unknown, planning: Planning) {
  const { key, noun, form, nameOf, builtIn } = resource;
  const stored = new Map((await resource.list(plinth)).map((one) => [nameOf(one.message), one]));
  const current = [...stored.values()].map(({ message }) => form.format(message));
  const entries = readEntries(resource, planning.placeholders.resolve(given, current, [key]));
  if (builtIn && !entries.has(nameOf(builtIn))) entries.set(nameOf(builtIn), { message: builtIn, place: [key] });

  const etags = new Map([...stored].map(([name, { etag }]) => [name, etag]));

  function step(name: string, old: Message | undefined, message: Message | undefined, changes: Change[]): Step {
    const subject = `the ${noun} ${name}`;
    return {
      section: key,
      subject,
      name,
      action: !message ? "delete" : old ? "update" : "create",
      changes,
      scopes: [resource.scope],
      rehearse: (site) =>
        checking(entries.get(name)?.place ?? [key], subject, () => {
          if (message) transition?.checkTurn(site, message);
          resource.rehearse(site, name, message);
        }),
      preflight: async () => old && resource.preflight?.(plinth, old, message),
      async run() {
        if (!message) return resource.delete(plinth, name, etags.get(name) ?? "");
        // No etag says that something must not exist yet, so the step looks just before it writes.
        if (!old && (await resource.get(plinth, name)))
          throw new CliError("Someone else has created it since the plan was made.");
        return etags.set(name, await resource.put(plinth, message, etags.get(name)));
      },
      split() {
        const part = !old && message && resource.independentPart?.(message);
        if (!part || !message) return undefined;
        return [creation(part), step(name, part, message, changesTo(part, message, message))];
      },
    };
  }

  function creation(message: Message): Step {
    const changes = messageChanges(form.schema, { before: {}, given: {}, after: form.format(message) });
    return step(nameOf(message), undefined, message, changes);
  }

  function changesTo(old: Message, message: Message, complete: Message): Change[] {
    if (isSame(form.format(old), form.format(complete))) return [];
    const before = form.format(resource.comparable?.(old, message) ?? old);
    const changes = messageChanges(form.schema, { before, given: form.format(message), after: form.format(complete) });
    // Nobody chose the built-in settings, so none of them is dropped.
    return isBuiltIn(resource, old) ? withoutDrops(changes) : changes;
  }

  const completed = new Map(
    [...entries].map(([name, { message, place }]) => [
      name,
      checking(place, `the ${noun} ${name}`.trim(), () => resource.check(message, planning.limits)),
    ]),
  );
  const messages = [...entries.values()].map(({ message }) => message);
  const olds = [...stored.values()].map(({ message }) => message);
  const transition = resource.transition?.(olds, messages, planning.limits);
  const interim: Step[] = [];
  const puts = (resource.order?.(messages) ?? messages).flatMap((message) => {
    const name = nameOf(message);
    const old = stored.get(name)?.message;
    if (!old) return [creation(message)];
    const changes = changesTo(old, message, completed.get(name) as Message).map(
      (change): Change => (transition?.isDrop(change, old, message) ? { ...change, kind: "drop" } : change),
    );
    const place = entries.get(name)?.place ?? [key];
    const stages = checking(place, `the ${noun} ${name}`, () => transition?.stages(old, message) ?? []);
    for (const [at, stage] of stages.entries()) {
      const made = step(name, old, stage, withoutDrops(changesTo(stages[at - 1] ?? old, stage, stage)));
      interim.push({ ...made, undo: at ? undefined : step(name, stage, old, []).run });
    }
    if (changes.length && message === builtIn) changes.unshift({ kind: "drop", path: "settings" });
    return changes.length || stages.length ? [step(name, old, message, changes)] : [];
  });
  const deleted = olds.filter((old) => !entries.has(nameOf(old)));
  const preparations = deleted.flatMap((old) => {
    const last = resource.beforeDeletion?.(
      old,
      deleted.filter((other) => other !== old),
    );
    return last
      ? [step(nameOf(old), old, last, [{ kind: "change", path: "fields (emptied before the deletion)" }])]
      : [];
  });
  return [...interim, ...puts, ...preparations, ...deleted.map((old) => step(nameOf(old), old, undefined, []))];
}

const withoutDrops = (changes: Change[]) =>
  changes.map((change): Change => (change.kind === "drop" ? { ...change, kind: "change" } : change));
