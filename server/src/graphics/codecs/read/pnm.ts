// PNM is decoded here, since ImageMagick's build would cut 16-bit samples to 8.

import { gray } from "../../raster/color.js";
import {
  type Bits,
  bytesOf,
  type Channels,
  createRaster,
  maxSample,
  pixelCount,
  type Raster,
} from "../../raster/raster.js";
import { endsEarly } from "./bytes.js";
import type { InputFile, OpenedFrame } from "./frame.js";

const [HASH, ZERO, LETTER_P, LF, CR] = [0x23, 0x30, 0x50, 0x0a, 0x0d];

interface Header {
  /** Types 1 to 3 are text, 4 to 6 are their binary forms, and 7 is PAM. */
  type: number;
  shape: OpenedFrame["shape"];
  maxval: number;
  start: number;
}

/** Reads the numbers in a file's text. */
class Scanner {
  constructor(
    readonly data: Buffer,
    public at = 0,
  ) {}

  skipComment(): void {
    const { data } = this;
    if (data[this.at] !== HASH) return;
    while (this.at < data.length && data[this.at] !== LF && data[this.at] !== CR) this.at++;
  }

  skipSpace(): void {
    for (this.skipComment(); (this.data[this.at] ?? 255) <= 32; this.skipComment()) this.at++;
  }

  /** Returns undefined at the end of the file, or at anything but a digit. */
  number(maxDigits = 12): number | undefined {
    this.skipSpace();
    let value: number | undefined;
    for (let digits = 0; digits < maxDigits; digits++, this.at++) {
      const digit = (this.data[this.at] ?? 0) - ZERO;
      if (digit < 0 || digit > 9) break;
      value = (value ?? 0) * 10 + digit;
    }
    return value;
  }

  get error(): Error {
    return this.at < this.data.length ? new Error(`byte ${this.at} should be a digit`) : endsEarly();
  }
}

const isBilevel = ({ type }: { type: number }) => type === 1 || type === 4;
const sampleCount = ({ shape }: Header) => pixelCount(shape) * shape.channels;

/** A file may hold several images, one after another. */
function* images(data: Buffer): Generator<{ at: number; header: Header }> {
  const scanner = new Scanner(data);
  let header = readHeader(scanner);
  yield { at: 0, header };
  while (skipToNext(scanner, header)) {
    const { at } = scanner;
    try {
      header = readHeader(scanner);
    } catch {
      return;
    }
    yield { at, header };
  }
}

/** Returns each image as a file of its own. Picking each from the whole file would take quadratic time. */
export function splitPnm(file: Uint8Array): Buffer[] {
  const data = bytesOf(file);
  const starts = Array.from(images(data), ({ at }) => at);
  return starts.map((start, index) => data.subarray(start, starts[index + 1]));
}

export function openPnm({ data, page = 0, allowPartial }: InputFile): OpenedFrame {
  let picked = readHeader(new Scanner(data));
  let pages = 0;
  for (const { header } of images(data)) if (pages++ === page) picked = header;
  const { shape, type, maxval } = picked;
  return {
    shape,
    pages,
    bitsPerSample: isBilevel(picked) ? 1 : maxval > 255 ? 16 : 8,
    tags: () => [Object.entries({ pnm_type: type, pnm_maxval: maxval })],
    palette: () => (isBilevel(picked) ? [gray(255), gray(0)] : undefined),
    decode: (bits) => decode(data, picked, bits, allowPartial),
  };
}

function readHeader(scanner: Scanner): Header {
  const type = scanner.data.readUInt8(scanner.at + 1) - ZERO;
  scanner.at += 2;
  const next = () => {
    const value = scanner.number();
    if (value === undefined) throw scanner.error;
    return value;
  };
  const [width = 0, height = 0, maxval = 0, channels = 0] =
    type === 7 ? readPamFields(scanner) : [next(), next(), isBilevel({ type }) ? 1 : next(), type % 3 ? 1 : 3];
  if (maxval < 1 || maxval > 65_535) throw new Error(`its maxval is ${maxval}, and must be from 1 to 65535`);
  if (channels < 1 || channels > 4) throw new Error(`it has ${channels} channels`);
  scanner.skipComment();
  return { type, shape: { width, height, channels: channels as Channels }, maxval, start: ++scanner.at };
}

function readPamFields(scanner: Scanner): number[] {
  const end = scanner.data.indexOf("ENDHDR", scanner.at);
  if (end < 0) throw endsEarly();
  const text = scanner.data.toString("latin1", scanner.at, end);
  scanner.at = end + "ENDHDR".length;
  const field = (name: string) => Number(new RegExp(`^${name}[ \t]+(\\d+)`, "m").exec(text)?.[1] ?? 0);
  return ["WIDTH", "HEIGHT", "MAXVAL", "DEPTH"].map(field);
}

/** Skips this image's samples, and tells whether another image follows. */
function skipToNext(scanner: Scanner, header: Header): boolean {
  const { type, shape, maxval } = header;
  if (type <= 3) while (scanner.number() !== undefined);
  else
    scanner.at += type === 4 ? Math.ceil(shape.width / 8) * shape.height : sampleCount(header) * (maxval > 255 ? 2 : 1);
  scanner.skipSpace();
  const next = (scanner.data[scanner.at + 1] ?? 0) - ZERO;
  return scanner.data[scanner.at] === LETTER_P && next >= 1 && next <= 7;
}

function decode(data: Buffer, header: Header, bits: Bits, allowPartial: boolean): Raster {
  const { shape, maxval } = header;
  const raster = createRaster({ ...shape, bits });
  const scanner = new Scanner(data, header.start);
  const sampleAt = sampleReader(scanner, header);
  const full = maxSample(bits);
  const levels = Uint16Array.from({ length: maxval + 1 }, (_, level) => Math.round((level * full) / maxval));
  if (isBilevel(header)) levels.reverse();
  const samples = raster.data;
  for (let index = 0; index < samples.length; index++) {
    const sample = sampleAt(index);
    if (sample === undefined) {
      if (allowPartial) break;
      throw header.type <= 3 ? scanner.error : endsEarly();
    }
    samples[index] = levels[Math.min(sample, maxval)] as number;
  }
  return raster;
}

/** The result must be called for each sample in order. It returns undefined for a missing sample. */
function sampleReader(scanner: Scanner, { type, shape, maxval, start }: Header): (index: number) => number | undefined {
  const { data } = scanner;
  if (type <= 3) return () => scanner.number(type === 1 ? 1 : undefined);
  if (type === 4) {
    return (index) => {
      const x = index % shape.width;
      const byte = data[start + Math.floor(index / shape.width) * Math.ceil(shape.width / 8) + (x >> 3)];
      return byte === undefined ? byte : (byte >> (7 - (x & 7))) & 1;
    };
  }
  if (maxval <= 255) return (index) => data[start + index];
  return (index) => (start + index * 2 + 1 < data.length ? data.readUInt16BE(start + index * 2) : undefined);
}
