import { type Color, toHex } from "../../raster/color.js";
import { bytesOf } from "../../raster/raster.js";
import { colorTable } from "./bytes.js";
import { MAX_TAG_LENGTH, type Tag } from "./tags.js";

const [EXTENSION, FRAME] = [0x21, 0x2c];
const [CONTROL, COMMENT, APPLICATION] = [0xf9, 0xfe, 0xff];

const tableBytes = (flags = 0) => (flags & 0x80 ? 3 << ((flags & 7) + 1) : 0);

/** Yields extensions and frames. Any other byte ends the file, since many good files lack the trailer. */
function* blocks(data: Uint8Array): Generator<{ start: number; end: number }> {
  let at = 13 + tableBytes(data[10]);
  while (data[at] === EXTENSION || data[at] === FRAME) {
    const start = at;
    at += data[at] === EXTENSION ? 2 : 11 + tableBytes(data[at + 9]);
    while (data[at]) at += (data[at] as number) + 1;
    yield { start, end: ++at };
  }
}

/** Tells whether a GIF stops in the middle of a block. libvips would just count fewer frames. */
export function gifEndsEarly(data: Uint8Array): boolean {
  for (const { end } of blocks(data)) if (end > data.length) return true;
  return false;
}

interface Frame {
  descriptor: Buffer;
  table: Buffer;
  control?: Buffer;
  comment?: Buffer;
  loop?: number;
}

function findFrame(file: Uint8Array, page: number): Frame | undefined {
  const data = bytesOf(file);
  let before: Partial<Frame> = {};
  let frames = 0;
  for (const { start, end } of blocks(data)) {
    const block = data.subarray(start, end);
    if (block[0] === FRAME) {
      const local = tableBytes(block[9]);
      const table = local ? block.subarray(10, 10 + local) : data.subarray(13, 13 + tableBytes(data[10]));
      if (frames++ === page) return { ...before, descriptor: block, table };
      before = { loop: before.loop };
    } else if (block[1] === CONTROL && block.length >= 7) before.control = block.subarray(3, 7);
    else if (block[1] === COMMENT) before.comment ??= commentOf(block);
    else if (block[1] === APPLICATION && block.length >= 18 && block.toString("latin1", 3, 14) === "NETSCAPE2.0") {
      before.loop = block.readUInt16LE(16);
    }
  }
  return undefined;
}

const transparentIndex = ({ control }: Frame) => (control && control.readUInt8(0) & 1 ? control[3] : undefined);

export function gifPalette(data: Uint8Array, page: number): Color[] | undefined {
  const frame = findFrame(data, page);
  if (!frame?.table.length) return undefined;
  const clear = transparentIndex(frame);
  return colorTable(frame.table, 3, "rgb").map((color, index) => (index === clear ? { ...color, alpha: 0 } : color));
}

export function* gifTags(file: Uint8Array, page: number): Generator<Tag> {
  const data = bytesOf(file);
  yield ["gif_screen_width", data.readUInt16LE(6)];
  yield ["gif_screen_height", data.readUInt16LE(8)];
  const frame = findFrame(data, page);
  if (!frame) return;
  const { descriptor, control, table } = frame;
  const flags = descriptor.readUInt8(9);
  yield ["gif_left", descriptor.readUInt16LE(1)];
  yield ["gif_top", descriptor.readUInt16LE(3)];
  yield ["gif_interlace", Boolean(flags & 0x40)];
  yield ["gif_local_map", Boolean(flags & 0x80)];
  // Imager's manual calls the tag gif_local_map, and its code gif_localmap.
  yield flags & 0x80 ? ["gif_localmap", 1] : ["gif_background", data[11]];
  yield ["gif_colormap_size", table.length / 3];
  yield ["gif_loop", frame.loop];
  yield ["gif_comment", frame.comment];
  yield ["i_comment", frame.comment];
  if (!control) return;
  yield ["gif_delay", control.readUInt16LE(1)];
  yield ["gif_user_input", Boolean(control.readUInt8(0) & 2)];
  yield ["gif_disposal", (control.readUInt8(0) >> 2) & 7];
  const clear = transparentIndex(frame);
  yield ["gif_trans_index", clear];
  if (clear !== undefined && clear * 3 < table.length) {
    yield ["gif_trans_color", toHex(table.subarray(clear * 3, clear * 3 + 3))];
  }
}

/** A comment is split into sub-blocks of up to 255 bytes, perhaps within a character. */
function commentOf(block: Buffer): Buffer {
  const parts = [];
  for (let at = 2; block[at] && parts.length < MAX_TAG_LENGTH; at += 1 + block.readUInt8(at))
    parts.push(block.subarray(at + 1, at + 1 + block.readUInt8(at)));
  return Buffer.concat(parts);
}
