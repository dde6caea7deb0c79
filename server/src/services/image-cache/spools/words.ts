// A dictionary is stored shuffled, so consuming a word only moves a counter.
import { randomInt } from "node:crypto";
import { digest } from "../../../lib/digest.js";
import type { Tx } from "../../../platform/db/database.js";
import { lockSpool, type SpoolKey, type SpoolRow, updateSpool } from "./tables.js";

export const WORDS_IN_PART = 500;

export interface Words {
  parts: string[];
  count: number;
  /** A digest that is the same for the same words in any order. */
  digest: string;
}

export function shuffled<T>(items: T[]): T[] {
  const result: T[] = [];
  for (const item of items) {
    const index = randomInt(result.length + 1);
    result.push(result[index] as T);
    result[index] = item;
  }
  return result;
}

/** Replaces the dictionary. The caller must have locked the spool. */
export async function replaceWords(tx: Tx, spool: SpoolRow, words: Words): Promise<void> {
  if (spool.words_digest === words.digest) return;
  const { site_id, name } = spool;
  await tx.deleteFrom("spool_words").where("site_id", "=", site_id).where("spool", "=", name).execute();
  const rows = words.parts.map((text, part) => ({ site_id, spool: name, part, words: text }));
  await tx.insertInto("spool_words").values(rows).execute();
  await updateSpool(tx, spool).set({ words_digest: words.digest, word_count: words.count, drawn: 0 }).execute();
}

/** Returns the words of the stored dictionary that `words` lacks. */
export async function droppedWords(tx: Tx, spool: SpoolRow, words: Words): Promise<string[]> {
  const kept = new Set(words.parts.flatMap((part) => part.split("\n")));
  return (await readWords(tx, spool, 0, spool.word_count)).flatMap(({ word }) => (kept.has(word) ? [] : word));
}

export async function drawWord(tx: Tx, key: SpoolKey, consume: boolean): Promise<string> {
  const { drawn, word_count: count } = await lockSpool(tx, key);
  if (consume)
    await updateSpool(tx, key)
      .set({ drawn: drawn + 1 })
      .execute();
  const [found] = await readWords(tx, key, consume ? indexOf(drawn, count) : randomInt(count), 1);
  if (!found) throw new Error(`the spool ${key.name} has lost a part of its dictionary`);
  return found.word;
}

/** Reads up to `count` words, from the index `start` on. */
export async function readWords(tx: Tx, key: SpoolKey, start: number, count: number) {
  const parts = await tx
    .selectFrom("spool_words")
    .select("words")
    .where("site_id", "=", key.site_id)
    .where("spool", "=", key.name)
    .where("part", ">=", Math.floor(start / WORDS_IN_PART))
    .where("part", "<", Math.ceil((start + count) / WORDS_IN_PART))
    .orderBy("part")
    .execute();
  const words = parts.flatMap((part) => part.words.split("\n")).slice(start % WORDS_IN_PART);
  return words.slice(0, count).map((word, at) => ({ word, index: start + at }));
}

/** Each pass over the dictionary has its own start and stride. A stride coprime to the count visits every word once. */
function indexOf(drawn: number, count: number): number {
  const seed = digest(String(Math.floor(drawn / count)));
  let stride = seed.readUInt32BE(0) % count;
  while (gcd(stride, count) !== 1) stride++;
  return (seed.readUInt32BE(4) + stride * (drawn % count)) % count;
}

const gcd = (a: number, b: number): number => (b ? gcd(b, a % b) : a);
