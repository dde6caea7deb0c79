// SGI is decoded here, since ImageMagick's build would cut 16-bit samples to 8.
import { type Channels, createRaster, maxSample, type Raster } from "../../raster/raster.js";
import { endsEarly } from "./bytes.js";
import type { InputFile, OpenedFrame } from "./frame.js";
import type { Tag } from "./tags.js";

export const SGI_HEADER_BYTES = 512;

export function openSgi(file: InputFile): OpenedFrame {
  const { data } = file;
  if (data.length < SGI_HEADER_BYTES) throw endsEarly();
  if (data.readUInt32BE(104)) throw new Error("it holds a colour map or indexes to one, which are not read");
  const dimensions = data.readUInt16BE(4);
  const planes = dimensions < 3 ? 1 : data.readUInt16BE(10);
  if (!planes) throw new Error("it has no channels");
  const shape = {
    width: data.readUInt16BE(6),
    height: dimensions < 2 ? 1 : data.readUInt16BE(8),
    channels: Math.min(planes, 4) as Channels,
  };
  const bits = data[3] === 2 ? 16 : 8;
  const [min, max] = [data.readUInt32BE(12), data.readUInt32BE(16)];
  const tags: Tag[] = [
    ["sgi_pixmin", min],
    ["sgi_pixmax", max],
    ["sgi_bpc", data[3]],
    ["sgi_rle", data[2]],
    ["i_comment", data[24] ? data.subarray(24, 104) : undefined],
  ];
  return {
    shape,
    bitsPerSample: bits,
    tags: () => [tags],
    decode() {
      const raster = createRaster({ ...shape, bits });
      for (let channel = 0; channel < shape.channels; channel++) {
        for (let y = 0; y < shape.height; y++) {
          if (!readRow(data, raster, channel, y) && !file.allowPartial) throw endsEarly();
        }
      }
      return stretch(raster, min, max);
    },
  };
}

/** Rows count from the bottom. Returns false if the file ends before the row does. */
function readRow(data: Buffer, raster: Raster, channel: number, y: number): boolean {
  const { width, height, channels, data: samples } = raster;
  const size = raster.bits / 8;
  const isRle = data[2] === 1;
  const row = channel * height + y;
  if (isRle && SGI_HEADER_BYTES + row * 4 + 4 > data.length) return false;
  let at = isRle ? data.readUInt32BE(SGI_HEADER_BYTES + row * 4) : SGI_HEADER_BYTES + row * width * size;
  let to = (height - 1 - y) * width * channels + channel;
  for (let left = width; left > 0; ) {
    let [count, step] = [width, size];
    if (isRle) {
      const code = data[at + size - 1];
      if (code === undefined) return false;
      [count, step] = [code & 127, code & 128 ? size : 0];
      if (!count || count > left) throw new Error("a row's runs do not add up to its width");
      at += size;
    }
    for (left -= count; count > 0; count--, at += step, to += channels) {
      if (at + size > data.length) return false;
      samples[to] = size === 1 ? (data[at] as number) : data.readUInt16BE(at);
    }
    if (!step) at += size;
  }
  return true;
}

/** Scales samples from the header's range to the full one, unless they exceed it, as with some writers. */
function stretch(raster: Raster, min: number, max: number): Raster {
  const { data } = raster;
  const full = maxSample(raster.bits);
  if (max <= min || max > full || max - min === full || data.some((sample) => sample > max)) return raster;
  for (let at = 0; at < data.length; at++) {
    data[at] = (Math.max((data[at] as number) - min, 0) * full) / (max - min) + 0.5;
  }
  return raster;
}
