import type { SampleBlock } from "#gen/drawing.js";
import { checkRange, invalidField } from "../../../errors.js";
import { parseColor, toSamples } from "../../../raster/color.js";
import { checkChannels } from "../../../raster/paint/brush.js";
import { fullSample, type PixelKind, type Raster } from "../../../raster/raster.js";

const LARGEST_PALETTE = 256;

interface Pixels {
  count: number;
  /** At the picture's depth. `slot` counts through the channels that are written. */
  sample(pixel: number, slot: number): number;
}

/** Checks a block of samples, and gives what writes it. */
export function planSamples(block: SampleBlock, field: string, kind: PixelKind): (target: Raster) => void {
  checkChannels(block.channels, `${field}.channels`, kind);
  const channels = block.channels.length ? block.channels : [0, 1, 2, 3].slice(0, kind.channels);
  const lists = [block.eightBit, block.sixteenBit, block.floats, block.indexes].filter((list) => list.length);
  if (lists.length !== 1) {
    throw invalidField(field, "must have one, and only one, of eight_bit, sixteen_bit, floats and indexes");
  }
  const { count, sample } = (block.indexes.length ? fromPalette : fromNumbers)(block, field, kind, channels);
  const { left, top } = block;
  const width = block.width || count;
  return (target) => {
    const bottom = Math.min(top + Math.ceil(count / width), target.height);
    for (let y = Math.max(top, 0); y < bottom; y++) {
      const first = (y - top) * width;
      const right = Math.min(left + Math.min(width, count - first), target.width);
      for (let x = Math.max(left, 0); x < right; x++) {
        const at = (y * target.width + x) * target.channels;
        for (let slot = 0; slot < channels.length; slot++) {
          target.data[at + (channels[slot] as number)] = sample(first + x - left, slot);
        }
      }
    }
  };
}

function fromNumbers(block: SampleBlock, field: string, { bits }: PixelKind, channels: number[]): Pixels {
  if (block.palette.length) throw invalidField(`${field}.palette`, "needs indexes");
  const [name, values, most]: [string, Uint8Array | number[], number] = block.eightBit.length
    ? ["eight_bit", block.eightBit, 255]
    : block.floats.length
      ? ["floats", block.floats, 1]
      : ["sixteen_bit", block.sixteenBit, 65_535];
  if (values.length % channels.length) {
    throw invalidField(`${field}.${name}`, `must have ${channels.length} samples a pixel, not ${values.length} in all`);
  }
  checkValues(values, `${field}.${name}`, most);
  const factor = fullSample(bits) / most;
  return {
    count: values.length / channels.length,
    sample: (pixel, slot) => Math.round((values[pixel * channels.length + slot] as number) * factor),
  };
}

function fromPalette({ indexes, palette }: SampleBlock, field: string, kind: PixelKind, channels: number[]): Pixels {
  if (!palette.length || palette.length > LARGEST_PALETTE) {
    throw invalidField(`${field}.palette`, `must have 1 to ${LARGEST_PALETTE} colours, not ${palette.length}`);
  }
  checkValues(indexes, `${field}.indexes`, palette.length - 1);
  const samples = palette.flatMap((color, index) => {
    const pixel = toSamples(parseColor(color, `${field}.palette[${index}]`), kind);
    return channels.map((channel) => pixel[channel] as number);
  });
  return {
    count: indexes.length,
    sample: (pixel, slot) => samples[(indexes[pixel] as number) * channels.length + slot] as number,
  };
}

function checkValues(values: Uint8Array | number[], field: string, most: number): void {
  const stray = values.findIndex((value) => value < 0 || value > most);
  if (stray >= 0) checkRange(values[stray] as number, `${field}[${stray}]`, 0, most);
}
