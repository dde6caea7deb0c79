import type { Color } from "../../raster/color.js";
import type { Channels } from "../../raster/raster.js";
import { endsEarly, requireLength } from "./bytes.js";
import type { InputFile, OpenedFrame } from "./frame.js";
import type { Tag } from "./tags.js";
import { GRAY, HEADER_BYTES, type Header, INDEXED, readHeader } from "./tga-header.js";
import { decodeWithMagick } from "./with-magick.js";

export function openTga({ data, allowPartial }: InputFile): OpenedFrame {
  const header = readHeader(data);
  const { kind, width, height, pixelBits, start } = header;
  const colorBits = kind === INDEXED ? header.entryBits : pixelBits;
  const hasAlpha = colorBits === 32 || (colorBits === 16 && (kind === GRAY || header.alphaBits > 0));
  const shape = { width, height, channels: ((kind === GRAY ? 1 : 3) + Number(hasAlpha)) as Channels };
  const id = data[0] ? data.subarray(HEADER_BYTES, header.tableStart) : undefined;
  const tags: Tag[] = [
    ["tga_bitspp", colorBits],
    ["compressed", header.isRle || undefined],
    ["tga_idstring", id],
    ["i_comment", id],
  ];
  return {
    shape,
    tags: () => [tags],
    palette: () => (kind === INDEXED ? readPalette(data, header, hasAlpha) : undefined),
    decode() {
      const end = start + (pixelBits === 1 ? Math.ceil(width / 8) : width * Math.ceil(pixelBits / 8)) * height;
      const complete = header.isRle
        ? completePackets(data, header, allowPartial)
        : requireLength(data, end, allowPartial);
      return decodeWithMagick(complete, "TGA", shape);
    },
  };
}

/** Throws if packets are missing, or with `allowPartial` replaces them with runs of zeros. */
function completePackets(data: Buffer, { width, height, pixelBits, start }: Header, allowPartial: boolean): Buffer {
  const pixelBytes = Math.ceil(pixelBits / 8);
  let [at, missing] = [start, width * height];
  while (missing > 0 && at < data.length) {
    const code = data[at] as number;
    const count = Math.min((code & 127) + 1, missing);
    const next = at + 1 + (code & 128 ? 1 : count) * pixelBytes;
    if (next > data.length) break;
    at = next;
    missing -= count;
  }
  if (!missing) return data;
  if (!allowPartial || start > data.length) throw endsEarly();
  const run = Buffer.alloc(1 + pixelBytes).fill(255, 0, 1);
  return Buffer.concat([data.subarray(0, at), Buffer.alloc(Math.ceil(missing / 128) * run.length, run)]);
}

function readPalette(data: Buffer, { tableStart, start, entryBits }: Header, hasAlpha: boolean): Color[] {
  const stride = Math.ceil(entryBits / 8);
  const table = data.subarray(tableStart, start);
  return Array.from({ length: Math.floor(table.length / stride) }, (_, index) => {
    const value = table.readUIntLE(index * stride, stride);
    const bits = stride === 2 ? 5 : 8;
    const max = 2 ** bits - 1;
    const part = (position: number) => Math.round((((value >>> (position * bits)) & max) * 255) / max);
    const alpha = !hasAlpha ? 255 : stride === 2 ? (value >>> 15) * 255 : part(3);
    return { r: part(2), g: part(1), b: part(0), alpha };
  });
}
