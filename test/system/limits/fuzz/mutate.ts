// Makes and changes requests by their descriptors. `world` is the `dice`, and the site's `known` values.
import { ODD, oddText } from "./values.ts";

const LIST_LENGTHS = [2, 3, 5, 17, 33, 100, 257, 1000, 20_000];
const LIST_BYTES = 400_000;

const isPlain = (field) => field.message && !ODD[field.message.typeName];

function set(message, field, value) {
  for (const { jsonName } of field.oneof?.fields ?? []) delete message[jsonName];
  if (value === undefined) delete message[field.jsonName];
  else message[field.jsonName] = value;
}

/** Returns one value of a field's type, or of its elements' type. */
function oddElement(field, world, old, depth) {
  if (field.enum) return world.dice.oneIn(20) ? 9999 : world.dice.pick(field.enum.values).name;
  if (isPlain(field)) return randomMessage(field.message, world, 3, depth + 1);
  return ODD[field.message?.typeName ?? field.scalar](world, old);
}

function oddField(field, world, old, depth = 0) {
  const { dice } = world;
  const element = (was) => oddElement(field, world, was, depth);
  if (field.fieldKind !== "list" && field.fieldKind !== "map") return element(old);

  const entries = Object.entries(old ?? {});
  const [key, was] = entries.length ? dice.pick(entries) : [];
  if (!depth && dice.oneIn(3)) {
    const value = was ?? element();
    const length = Math.min(dice.pick(LIST_LENGTHS), Math.ceil(LIST_BYTES / JSON.stringify(value).length));
    const numbered = field.fieldKind === "list" && typeof value === "string" && !field.enum && dice.oneIn(2);
    const vary = (at) => (numbered && /^[\w/]+$/.test(value) ? value + at : structuredClone(value));
    entries.push(...Array.from({ length: length - 1 }, (_, at) => [`k${at}`, vary(at)]));
  } else if (key !== undefined && dice.oneIn(2)) entries.find(([other]) => other === key)[1] = element(was);
  else entries.push([dice.oneIn(3) ? "n" : oddText(world, key), element(was)]);
  return field.fieldKind === "map" ? Object.fromEntries(entries) : entries.map(([, value]) => value);
}

/** Sets one field in `rarity`: to the site's own value of that name as a rule, or else to an odd one. */
export function randomMessage(type, world, rarity, depth = 0) {
  const message = {};
  for (const field of depth < 4 ? type.fields : []) {
    const real = realValue(field, world.known);
    if (real !== undefined && rarity > 1 && world.dice.oneIn(2)) set(message, field, real);
    else if (world.dice.oneIn(field.oneof?.fields.length ?? rarity))
      set(message, field, oddField(field, world, undefined, depth + 1));
  }
  return message;
}

function realValue(field, known) {
  if (field.fieldKind === "list" || field.fieldKind === "map") return undefined;
  if (field.message) return structuredClone(known[field.message.name]);
  return ODD[field.scalar] === oddText ? known[field.jsonName] : undefined;
}

/** Guesses a valid request, for a method that has no example. */
export function guessedMessage(type, known) {
  const message = {};
  for (const field of type.fields) if (realValue(field, known)) set(message, field, realValue(field, known));
  return message;
}

/** Lists every field, set or not, of a message and of those that it holds. */
function placesIn(type, message) {
  return type.fields.flatMap((field) => {
    const value = message[field.jsonName];
    const held = !isPlain(field) || !value ? [] : field.fieldKind === "message" ? [value] : Object.values(value);
    const isRival = value === undefined && field.oneof?.fields.some(({ jsonName }) => jsonName in message);
    // What is set is worth more, and the other members of a oneof are many.
    const weight = isRival ? 0 : value === undefined || isPlain(field) ? 1 : 3;
    const within = held.slice(0, 3).flatMap((inner) => placesIn(field.message, inner));
    return [...Array(weight).fill({ message, field }), ...within];
  });
}

/** Returns the fields that lead from a type back to itself, if any do. */
function cycleOf(type, dice) {
  const ways = [[]];
  for (const way of ways) {
    const fields = (way.at(-1)?.message ?? type).fields.filter((field) => isPlain(field) && field.fieldKind !== "map");
    for (const field of fields) {
      if (field.message === type && dice.oneIn(2)) return [...way, field];
      if (way.length < 2) ways.push([...way, field]);
    }
  }
  return undefined;
}

function nested(type, core, world) {
  const cycle = cycleOf(type, world.dice);
  if (!cycle) return core;
  const wrap = (inner, field) => ({
    ...guessedMessage(field.parent, field.oneof ? {} : world.known),
    [field.jsonName]: field.fieldKind === "list" ? [inner] : inner,
  });
  const depth = world.dice.pick([2, 7, 14, 17, 48, 120]);
  return Array.from({ length: depth }).reduce((inner) => cycle.reduceRight(wrap, inner), core);
}

/** Changes one field of `request`, at any depth. */
export function mutate(type, request, world) {
  const { dice } = world;
  const places = placesIn(type, request);
  if (!places.length) return;
  const { message, field } = dice.pick(places);
  const old = message[field.jsonName];
  if (old !== undefined && dice.oneIn(10)) set(message, field, undefined);
  else if (old && isPlain(field) && field.fieldKind !== "map" && dice.oneIn(3)) {
    const deep = nested(field.message, [old].flat()[0] ?? {}, world);
    set(message, field, field.fieldKind === "list" ? [deep] : deep);
  } else set(message, field, oddField(field, world, old));
}

/** Counts the fields that a message of this type can hold, including nested ones. */
export function breadthOf(type, seen = new Set()) {
  if (seen.has(type)) return 0;
  seen.add(type);
  return type.fields.reduce((sum, field) => sum + 1 + (isPlain(field) ? breadthOf(field.message, seen) : 0), 0);
}
