// Builds PNGs chunk by chunk, with none of the server's code.
import { crc32, deflateSync } from "node:zlib";

export const [GRAY, RGB, INDEXED, GRAY_ALPHA, RGBA] = [0, 2, 3, 4, 6];
export const [KEEP, CLEAR, RESTORE] = [0, 1, 2];

const u16 = (...values) => Buffer.from(values.flatMap((value) => [value >> 8, value & 255]));
export const u32 = (...values) => u16(...values.flatMap((value) => [value >>> 16, value & 0xffff]));

export function chunk(type, ...parts) {
  const body = Buffer.concat([type, ...parts].map((part) => Buffer.from(part)));
  return Buffer.concat([u32(body.length - 4), body, u32(crc32(body))]);
}

// biome-ignore format: a table
const ADAM7 = [[0, 0, 8, 8], [4, 0, 8, 8], [0, 4, 4, 8], [2, 0, 4, 4], [0, 2, 2, 4], [1, 0, 2, 2], [0, 1, 1, 2]];

function compress(rows, { bits = 8, interlaced = false }) {
  const lines = (interlaced ? ADAM7 : [[0, 0, 1, 1]]).flatMap(([left, top, across, down]) =>
    rows.filter((_, y) => y % down === top).map((row) => row.filter((_, x) => x % across === left).flat()),
  );
  const pack = (line) => line.map((sample) => sample.toString(2).padStart(bits, "0")).join("");
  const bytes = (line) => pack(line).match(/.{1,8}/g) ?? [];
  const filtered = lines.flatMap((line) => (line.length ? ["0", ...bytes(line)] : []));
  return deflateSync(Buffer.from(filtered.map((byte) => Number.parseInt(byte.padEnd(8, "0"), 2))));
}

function fileOf(rows, { type = RGBA, bits = 8, interlaced = false, chunks = [] }, body) {
  const header = chunk("IHDR", u32(rows[0].length, rows.length), [bits, type, 0, 0, Number(interlaced)]);
  return Buffer.concat([Buffer.from("\x89PNG\r\n\x1a\n", "latin1"), header, ...chunks, ...body, chunk("IEND")]);
}

export const filled = (width, height, pixel) => Array(height).fill(Array(width).fill(pixel));

/** `rows` are rows of pixels. `options.chunks` go between the header and the pixels. */
export const png = (rows, options = {}) => fileOf(rows, options, [chunk("IDAT", compress(rows, options))]);

/** `options.poster` is a default image that is no part of the animation. Each later frame takes two chunks. */
export function apng(frames, options = {}) {
  const { poster, plays = 0, declared = frames.length } = options;
  const body = [chunk("acTL", u32(declared, plays)), ...(poster ? [chunk("IDAT", compress(poster, options))] : [])];
  let sequence = 0;
  for (const [index, frame] of frames.entries()) {
    const { rows, left = 0, top = 0, delay = [1, 10], dispose = KEEP, over = false } = frame;
    body.push(chunk("fcTL", u32(sequence++, rows[0].length, rows.length, left, top), u16(...delay), [dispose, +over]));
    const data = compress(rows, options);
    if (!index && !poster) body.push(chunk("IDAT", data));
    else for (const part of [data.subarray(0, 5), data.subarray(5)]) body.push(chunk("fdAT", u32(sequence++), part));
  }
  return fileOf(poster ?? frames[0].rows, options, body);
}

/** Wraps the files, which are PNGs or bitmaps, in an icon whose directory states neither sizes nor depths. */
export function iconOf(files, type = 1) {
  const directory = Buffer.alloc(6 + 16 * files.length);
  directory.set([0, 0, type, 0, files.length]);
  let start = directory.length;
  for (const [index, { length }] of files.entries()) {
    directory.writeUInt32LE(length, 14 + 16 * index);
    directory.writeUInt32LE(start, 18 + 16 * index);
    start += length;
  }
  return Buffer.concat([directory, ...files]);
}
