import type { SampleBlock } from "#gen/drawing.js";
import { checkRange, invalidField } from "../../../../api/errors.js";
import { parseColor, toSamples } from "../../../../graphics/raster/color.js";
import { checkChannels } from "../../../../graphics/raster/paint/brush.js";
import { maxSample, type PixelFormat, type Raster } from "../../../../graphics/raster/raster.js";

const LARGEST_PALETTE = 256;
const DEPTHS = {
  eightBit: { name: "eight_bit", most: 255 },
  sixteenBit: { name: "sixteen_bit.values", most: 65_535 },
  floats: { name: "floats.values", most: 1 },
};

type Direct = Extract<SampleBlock["samples"], { $case: keyof typeof DEPTHS }>;

interface Pixels {
  count: number;
  /** At the picture's depth. `slot` counts through the channels that are written. */
  sample(pixel: number, slot: number): number;
}

/** Checks a block of samples, and gives what writes it. */
export function planSamples(block: SampleBlock, field: string, kind: PixelFormat): (target: Raster) => void {
  const { left, top, samples, colors, channelIndexes } = block;
  checkChannels(channelIndexes, field, kind);
  const channels = channelIndexes.length ? channelIndexes : [0, 1, 2, 3].slice(0, kind.channels);
  if (!samples) throw invalidField(field, "must have eight_bit, sixteen_bit, floats or indexes");
  if (colors.length && samples.$case !== "indexes") throw invalidField(`${field}.colors`, "needs indexes");
  const { count, sample } =
    samples.$case === "indexes"
      ? fromPalette(samples.value, colors, field, kind, channels)
      : fromNumbers(samples, field, kind, channels);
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
  const { name, most } = DEPTHS[samples.$case];
  const values = samples.$case === "eightBit" ? samples.value : samples.value.values;
  if (values.length % channels.length) {
    throw invalidField(`${field}.${name}`, `must have ${channels.length} samples a pixel, not ${values.length} in all`);
  }
  checkValues(values, `${field}.${name}`, most);
  const factor = maxSample(bits) / most;
  return {
    count: values.length / channels.length,
    sample: (pixel, slot) => Math.round((values[pixel * channels.length + slot] as number) * factor),
  };
}

function fromPalette(
  indexes: Uint8Array,
  colors: string[],
  field: string,
  kind: PixelFormat,
  channels: number[],
): Pixels {
  if (!colors.length || colors.length > LARGEST_PALETTE) {
    throw invalidField(`${field}.colors`, `must have 1 to ${LARGEST_PALETTE} colours, not ${colors.length}`);
  }
  checkValues(indexes, `${field}.indexes`, colors.length - 1);
  const samples = colors.flatMap((color, index) => {
    const pixel = toSamples(parseColor(color, `${field}.colors[${index}]`), kind);
    return channels.map((channel) => pixel[channel] as number);
  });
  return {
    count: indexes.length,
    sample: (pixel, slot) => samples[(indexes[pixel] as number) * channels.length + slot] as number,
  };
}

function checkValues(values: Uint8Array | number[], field: string, most: number): void {
  if (!values.length) throw invalidField(field, "must not be empty");
  const stray = values.findIndex((value) => value < 0 || value > most);
  if (stray >= 0) checkRange(values[stray] as number, `${field}[${stray}]`, 0, most);
}
