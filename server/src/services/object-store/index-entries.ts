// A declared index is stored as rows of `index_entries`, so no call runs DDL. An entry is bytes that sort as the values
// do: the index's id, optionally a digest of the parent, and then each field's value.

import { digest } from "../../lib/digest.js";
import { canonicalJson } from "../../lib/json/canonical.js";
import { comparable, isScalar, RANKS, rankOf, sortable } from "./comparison.js";
import type { Index } from "./definitions/definition.js";
import { reachedValues, soleValue } from "./field-names.js";
import type { ObjectRow } from "./objects.js";
import type { Path } from "./paths.js";

/** With an object's key, an entry must fit a third of a database page. */
export const MAX_ENTRY_BYTES = 800;

export interface IndexEntry {
  bytes: Buffer;
  /** An irregular entry stands for a list, an object or an overlong value, so it does not give the object's order. */
  irregular: boolean;
  /** This is the unique index, if no other object may have the same entry. */
  uniqueIn?: Index;
}

/** Encodes a value so that no encoding is a prefix of another. Encodings can thus be joined, or inverted to descend. */
export function encodeValue(value: unknown, descending = false): Buffer {
  let bytes = Buffer.of(rankOf(value));
  if (typeof value === "string") bytes = Buffer.from(`${String.fromCharCode(RANKS.string)}${value}\0`);
  if (typeof value === "number") {
    const double = Buffer.alloc(8);
    double.writeDoubleBE(Math.abs(value));
    double[0] = (double[0] as number) | 0x80;
    bytes = Buffer.concat([bytes, value < 0 ? invert(double) : double]);
  }
  return descending ? invert(bytes) : bytes;
}

export const invert = (bytes: Buffer): Buffer<ArrayBuffer> => Buffer.from(bytes.map((byte) => ~byte));

/** Returns the smallest byte string that sorts after all those that start with `bytes`. */
export function successor(bytes: Buffer): Buffer {
  const next = Buffer.from(bytes.subarray(0, bytes.findLastIndex((byte) => byte < 255) + 1));
  next[next.length - 1] = (next.at(-1) as number) + 1;
  return next;
}

/** Replaces the end of a long entry by a digest, which keeps equality and loses order. */
export function shorten(bytes: Buffer): Buffer {
  return bytes.length > MAX_ENTRY_BYTES ? Buffer.concat([bytes.subarray(0, MAX_ENTRY_BYTES), digest(bytes)]) : bytes;
}

/** An index of a pattern holds each object twice: once among all objects, and once among those of its parent. */
export function entryPrefix(index: Index, collection: Path): Buffer {
  const isOneParent = index.spansParents && !collection.isPattern;
  return Buffer.concat(isOneParent ? [index.id, Buffer.of(1), digest(collection.text)] : [index.id, Buffer.of(0)]);
}

export function entriesOf(index: Index, row: ObjectRow, collection: Path, defined: Path): IndexEntry[] {
  const scopes = index.spansParents ? [defined, collection] : [collection];
  const uniqueScope = index.unique && (index.unique === "parent" ? collection : scopes[0]);
  return valuesOf(index, row).flatMap(({ bytes, irregular, isConstrained }) =>
    scopes.map((scope) => {
      const full = Buffer.concat([entryPrefix(index, scope), bytes]);
      const uniqueIn = isConstrained && scope === uniqueScope ? index : undefined;
      return { bytes: shorten(full), irregular: irregular || full.length > MAX_ENTRY_BYTES, uniqueIn };
    }),
  );
}

interface IndexedValue {
  bytes: Buffer;
  irregular: boolean;
  /** A unique index enforces uniqueness only on the values that have this set. */
  isConstrained: boolean;
}

/** Returns an object's indexed value, or one for each element if the field holds a list. */
function valuesOf({ fields }: Index, row: ObjectRow): IndexedValue[] {
  const sole = fields.map(({ field, comparison }) =>
    sortable(comparable(soleValue(row, field), comparison), comparison),
  );
  const encoded = Buffer.concat(fields.map(({ descending }, at) => encodeValue(sole[at], descending)));
  const [only] = fields;
  // Only an index of one field can meet a list, or an object.
  const reached = only && fields.length === 1 ? reachedValues(row.fields, only.field.names) : [];
  if (!only || only.field.builtIn || isScalar(sole[0]) || !reached.length) {
    return [
      { bytes: encoded, irregular: false, isConstrained: sole.every((value) => value !== undefined && value !== null) },
    ];
  }
  const items = new Map<string, IndexedValue>([["", { bytes: encoded, irregular: true, isConstrained: false }]]);
  for (const element of reached.flat()) {
    const value = comparable(element, only.comparison);
    const json = canonicalJson(value);
    const bytes = encodeValue(sortable(value, only.comparison), only.descending);
    items.set(json, {
      bytes: isScalar(value) ? bytes : Buffer.concat([bytes, digest(json)]),
      irregular: true,
      isConstrained: value !== null,
    });
  }
  return [...items.values()];
}
