// Converts a font file, which may be WOFF or WOFF2, to a plain TrueType or OpenType file, and checks it.
import { inflateSync } from "node:zlib";
import { invalidField } from "../../../api/errors.js";
import { checkLimit, type Limits } from "../../../api/limits.js";

const PLAIN = ["\0\x01\0\0", "OTTO", "true"];
/** Only these tables are verified, since tools patch the others without updating their checksums. */
const CHECKSUMMED = ["glyf", "loca", "CFF ", "CFF2", "cmap", "hmtx", "GSUB", "GPOS"];

export const damagedFont = (detail: string) => invalidField("data", `is a damaged font: ${detail}`);

export async function unpackFont(data: Buffer, limits: Limits): Promise<Buffer> {
  const kind = data.toString("latin1", 0, 4);
  if (kind === "ttcf") throw invalidField("data", "is a collection of fonts (TTC); register its fonts one by one");
  if (![...PLAIN, "wOFF", "wOF2"].includes(kind)) throw invalidField("data", "is not a TTF, OTF, WOFF or WOFF2 font");
  if (data.length < 48) throw damagedFont("it ends early");
  const isPacked = !PLAIN.includes(kind);
  checkLimit(limits, "font_bytes", isPacked ? data.readUInt32BE(16) : data.length, "the font's size in bytes");
  let plain = data;
  try {
    if (kind === "wOFF") plain = fromWoff(data);
    if (kind === "wOF2") plain = Buffer.from(await (await import("woff2-encoder/decompress")).default(data));
  } catch {
    throw damagedFont("it cannot be unpacked");
  }
  checkLimit(limits, "font_bytes", plain.length, "the font's size in bytes");
  if (!PLAIN.includes(plain.toString("latin1", 0, 4))) throw damagedFont("it does not hold one font");
  checkTables(plain);
  return plain;
}

function fromWoff(woff: Buffer): Buffer {
  const count = woff.readUInt16BE(12);
  const font = Buffer.alloc(woff.readUInt32BE(16));
  woff.copy(font, 0, 4, 8);
  font.writeUInt16BE(count, 4);
  let end = 12 + 16 * count;
  for (let index = 0; index < count; index++) {
    const field = (at: number) => woff.readUInt32BE(44 + 20 * index + 4 * at);
    const [tag, offset, storedLength, length, checksum] = [field(0), field(1), field(2), field(3), field(4)];
    if (end + length > font.length) throw new RangeError();
    const stored = woff.subarray(offset, offset + storedLength);
    const table = storedLength < length ? inflateSync(stored, { maxOutputLength: length }) : stored;
    if (table.length !== length) throw new RangeError();
    table.copy(font, end);
    for (const [at, value] of [tag, checksum, end, length].entries())
      font.writeUInt32BE(value, 12 + 16 * index + 4 * at);
    end += Math.ceil(length / 4) * 4;
  }
  return font;
}

/** HarfBuzz is safe with any bytes, but it silently ignores a broken table. */
function checkTables(font: Buffer): void {
  const count = font.readUInt16BE(4);
  if (12 + 16 * count > font.length) throw damagedFont("it ends early");
  const sums = new Map<string, boolean>();
  for (let at = 12; at < 12 + 16 * count; at += 16) {
    const tag = font.toString("latin1", at, at + 4);
    const [start, length] = [font.readUInt32BE(at + 8), font.readUInt32BE(at + 12)];
    if (start + length > font.length) throw damagedFont("it ends early");
    if (!CHECKSUMMED.includes(tag) || sums.has(tag)) continue;
    sums.set(tag, checksumOf(font.subarray(start, start + length)) === font.readUInt32BE(at + 4));
  }
  // Some tools write no checksums at all.
  const wrong = [...sums].filter(([, isRight]) => !isRight).map(([tag]) => tag.trim());
  if (wrong.length && wrong.length < sums.size) throw damagedFont(`its table ${wrong[0]} does not match its checksum`);
}

function checksumOf(table: Buffer): number {
  let sum = 0;
  for (let at = 0; at < table.length; at++) sum = (sum + ((table[at] as number) << (24 - 8 * (at % 4)))) >>> 0;
  return sum;
}
