import type { SampleBlock } from "#gen/drawing.js";
import { checkRange, invalidField } from "../../../../api/errors.js";
import { parseColor, toSamples } from "../../../../graphics/raster/color.js";
import { checkChannels } from "../../../../graphics/raster/paint/brush.js";
import { maxSample, type PixelFormat, type Raster } from "../../../../graphics/raster/raster.js";

const MAX_PALETTE_COLORS = 256;
const DEPTHS = {
  eightBit: { name: "eight_bit", max: 255 },
  sixteenBit: { name: "sixteen_bit.values", max: 65_535 },
  floats: { name: "floats.values", max: 1 },
};

type Direct = Extract<SampleBlock["samples"], { $case: keyof typeof DEPTHS }>;

interface Pixels {
  count: number;
  /** Returns a sample at the image's depth. `slot` is an index into the channels that are written. */
  sample(pixel: number, slot: number): number;
}

/** Checks a block of samples, and returns a function that writes it. */
export function planSamples(block: SampleBlock, field: string, format: PixelFormat): (target: Raster) => void {
  const { left, top, samples, colors, channelIndexes } = block;
  checkChannels(channelIndexes, field, format);
  const channels = channelIndexes.length ? channelIndexes : [0, 1, 2, 3].slice(0, format.channels);
  if (!samples) throw invalidField(field, "must have eight_bit, sixteen_bit, floats or indexes");
  if (colors.length && samples.$case !== "indexes") throw invalidField(`${field}.colors`, "needs indexes");
  const { count, sample } =
    samples.$case === "indexes"
      ? fromPalette(samples.value, colors, field, format, channels)
      : fromNumbers(samples, field, format, channels);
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

function fromNumbers(samples: Direct, field: string, { bits }: PixelFormat, channels: number[]): Pixels {
  const { name, max } = DEPTHS[samples.$case];
  const values = samples.$case === "eightBit" ? samples.value : samples.value.values;
  if (values.length % channels.length) {
    throw invalidField(`${field}.${name}`, `must have ${channels.length} samples a pixel, not ${values.length} in all`);
  }
  checkValues(values, `${field}.${name}`, max);
  const factor = maxSample(bits) / max;
  return {
    count: values.length / channels.length,
    sample: (pixel, slot) => Math.round((values[pixel * channels.length + slot] as number) * factor),
  };
}

function fromPalette(
  indexes: Uint8Array,
  colors: string[],
  field: string,
  format: PixelFormat,
  channels: number[],
): Pixels {
  if (!colors.length || colors.length > MAX_PALETTE_COLORS) {
    throw invalidField(`${field}.colors`, `must have 1 to ${MAX_PALETTE_COLORS} colours, not ${colors.length}`);
  }
  checkValues(indexes, `${field}.indexes`, colors.length - 1);
  const samples = colors.flatMap((color, index) => {
    const pixel = toSamples(parseColor(color, `${field}.colors[${index}]`), format);
    return channels.map((channel) => pixel[channel] as number);
  });
  return {
    count: indexes.length,
    sample: (pixel, slot) => samples[(indexes[pixel] as number) * channels.length + slot] as number,
  };
}

function checkValues(values: Uint8Array | number[], field: string, max: number): void {
  if (!values.length) throw invalidField(field, "must not be empty");
  const outside = values.findIndex((value) => value < 0 || value > max);
  if (outside >= 0) checkRange(values[outside] as number, `${field}[${outside}]`, 0, max);
}
