import type { Blend } from "#gen/drawing.js";
import { checkRange, invalidField } from "../../../api/errors.js";
import type { Brush } from "../mask.js";
import { colorChannels, createRaster, hasAlpha, maxSample, type PixelFormat, type Raster } from "../raster.js";
import { blenderOn } from "./blends.js";
import { type Ink, type Shader, solidShader } from "./shader.js";

/** These settings say how an ink is combined with the pixels beneath it. */
export interface Compositing {
  blend: Blend;
  opacity: number;
  /** Only these channels change. If the list is empty, all do. */
  channelIndexes: number[];
}

/** This many pixels are shaded at a time. */
const BATCH = 256;
/** Painting a shorter run is faster than copying it. */
const MIN_COPY_LENGTH = 32;

export function checkCompositing(
  { blend, opacity = 1, channelIndexes }: Omit<Compositing, "opacity"> & { opacity?: number | undefined },
  field: string,
  format: PixelFormat,
): Compositing {
  checkChannels(channelIndexes, field, format);
  return { blend, opacity: checkRange(opacity, `${field}.opacity`, 0, 1), channelIndexes };
}

/** `owner` names the message that holds the channel indexes. */
export function checkChannels(channels: number[], owner: string, format: PixelFormat): void {
  const field = `${owner}.channel_indexes`;
  for (const [index, channel] of channels.entries()) {
    checkRange(channel, `${field}[${index}]`, 0, format.channels - 1);
    if (channels.indexOf(channel) < index) throw invalidField(field, `names channel ${channel} twice`);
  }
}

export function brushOn(target: Raster, source: Ink | Shader, compositing: Compositing): Brush {
  if (compositing.opacity === 0) return () => {};
  const brush =
    typeof source === "function" ? shadingBrush(target, source, compositing) : solidBrush(target, source, compositing);
  return compositing.channelIndexes.length ? channelMasked(target, compositing.channelIndexes, brush) : brush;
}

const isNormal = (blend: Blend) => blend === "BLEND_UNSPECIFIED" || blend === "BLEND_NORMAL";

function shadingBrush(target: Raster, shader: Shader, { blend, opacity }: Compositing): Brush {
  const { width, channels } = target;
  const blender = blenderOn(target, blend);
  const inks = new Float64Array(4 * BATCH);
  return (y, left, right, coverage) => {
    const strength = coverage * opacity;
    const canCover = strength === 1 && channels >= 3 && isNormal(blend);
    for (let start = left; start < right; start += BATCH) {
      const count = Math.min(BATCH, right - start);
      const at = (y * width + start) * channels;
      shader(y, start, start + count, inks);
      const covered = canCover ? storeOpaque(target, at, inks, count) : 0;
      for (let pixel = covered; pixel < count; pixel++) blender(at + pixel * channels, inks, 4 * pixel, strength);
    }
  };
}

/** An opaque ink needs no blending. This stores inks in a colour image until one is translucent, and counts them. */
function storeOpaque({ data, channels, bits }: Raster, start: number, inks: Float64Array, count: number): number {
  const full = maxSample(bits);
  let pixel = 0;
  for (let at = start, from = 0; pixel < count && inks[from + 3] === 1; pixel++, at += channels, from += 4) {
    data[at] = (inks[from] as number) + 0.5;
    data[at + 1] = (inks[from + 1] as number) + 0.5;
    data[at + 2] = (inks[from + 2] as number) + 0.5;
    if (channels === 4) data[at + 3] = full;
  }
  return pixel;
}

/** This is the fast path for one colour that is blended normally, which covers most drawing. */
function solidBrush(target: Raster, ink: Ink, compositing: Compositing): Brush {
  const { blend, opacity } = compositing;
  if (!isNormal(blend)) return shadingBrush(target, solidShader(ink), compositing);
  const { data, width, channels, bits } = target;
  const full = maxSample(bits);
  const colors = colorChannels(channels);
  const isTranslucent = hasAlpha(channels);
  const [red, green, blue, alpha] = ink;
  const pixel = isTranslucent ? [...ink.slice(0, colors), full] : ink.slice(0, colors);
  let opaqueRow: Raster | undefined;
  return (y, left, right, coverage) => {
    const over = coverage * opacity * alpha;
    const start = (y * width + left) * channels;
    const end = start + (right - left) * channels;
    if (over === 1 && right - left >= MIN_COPY_LENGTH) {
      opaqueRow ??= createRaster({ width, height: 1, channels, bits }, pixel);
      data.set(opaqueRow.data.subarray(0, end - start), start);
      return;
    }
    if (over === 1 && channels === 3) {
      for (let at = start; at < end; at += 3) {
        data[at] = red;
        data[at + 1] = green;
        data[at + 2] = blue;
      }
      return;
    }
    for (let at = start; over > 0 && at < end; at += channels) {
      let fraction = over;
      if (isTranslucent && data[at + colors] !== full) {
        const result = over + ((data[at + colors] as number) / full) * (1 - over);
        data[at + colors] = result * full + 0.5;
        fraction = over / result;
      }
      const kept = 1 - fraction;
      data[at] = (data[at] as number) * kept + red * fraction + 0.5;
      if (colors === 1) continue;
      data[at + 1] = (data[at + 1] as number) * kept + green * fraction + 0.5;
      data[at + 2] = (data[at + 2] as number) * kept + blue * fraction + 0.5;
    }
  };
}

function channelMasked(target: Raster, written: number[], brush: Brush): Brush {
  const { data, width, channels } = target;
  const kept = [0, 1, 2, 3].filter((channel) => channel < channels && !written.includes(channel));
  const before = createRaster({ ...target, height: 1 }).data;
  return (y, left, right, coverage) => {
    const start = (y * width + left) * channels;
    const length = (right - left) * channels;
    before.set(data.subarray(start, start + length));
    brush(y, left, right, coverage);
    for (const channel of kept) {
      for (let at = channel; at < length; at += channels) data[start + at] = before[at] as number;
    }
  };
}
