import type { ChannelPreset, Convert } from "#gen/image_filters.js";
import { checkRange, invalidField } from "../../../api/errors.js";
import { GRAY_WEIGHTS } from "../../../graphics/raster/color.js";
import { mixChannels } from "../../../graphics/raster/levels.js";
import { type Channels, hasAlpha } from "../../../graphics/raster/raster.js";
import { fromPixels, type Planner, unchanged } from "./step.js";

export const convert: Planner<Convert> = ({ preset, matrix }, input, field) => {
  if ((preset === "CHANNEL_PRESET_UNSPECIFIED") === (matrix.length === 0)) {
    throw invalidField(field, "must have one, and only one, of a preset and a matrix");
  }
  if (matrix.length > 4) throw invalidField(`${field}.matrix`, `must have 1 to 4 rows, not ${matrix.length}`);
  for (const [index, { values }] of matrix.entries()) {
    const row = `${field}.matrix[${index}].values`;
    if (!values.length || values.length > input.channels + 1) {
      const wanted = `1 to ${input.channels + 1} numbers for an image of ${input.channels} channels`;
      throw invalidField(row, `must have ${wanted}, not ${values.length}`);
    }
    for (const value of values) checkRange(value, row, -1e6, 1e6);
  }
  const rows = matrix.length ? matrix.map(({ values }) => values) : presetRows(preset, input.channels);
  if (!matrix.length && rows.length === input.channels && preset !== "CHANNEL_PRESET_ALPHA") return unchanged(input);
  // Imager rounds down, and a matrix that was tuned on it should give the same samples.
  const rounding = matrix.length ? "down" : "nearest";
  return fromPixels({ ...input, channels: rows.length as Channels }, (raster) => mixChannels(raster, rows, rounding));
};

function presetRows(preset: ChannelPreset, channels: Channels): number[][] {
  const only = (index: number) => [...Array<number>(index).fill(0), 1];
  const isGray = channels < 3;
  const rgb = [0, 1, 2].map((index) => only(isGray ? 0 : index));
  const colors = isGray ? [only(0)] : rgb;
  // The constant follows the last channel, so an image without alpha gets a fully opaque one.
  const alpha = only(isGray ? 1 : 3);
  const ownAlpha = hasAlpha(channels) ? [alpha] : [];
  const rows: Partial<Record<ChannelPreset, number[][]>> = {
    CHANNEL_PRESET_GRAY: [isGray ? only(0) : [...GRAY_WEIGHTS], ...ownAlpha],
    CHANNEL_PRESET_RGB: [...rgb, ...ownAlpha],
    CHANNEL_PRESET_ADD_ALPHA: [...colors, alpha],
    CHANNEL_PRESET_NO_ALPHA: colors,
    CHANNEL_PRESET_RED: rgb.slice(0, 1),
    CHANNEL_PRESET_GREEN: rgb.slice(1, 2),
    CHANNEL_PRESET_BLUE: rgb.slice(2),
  };
  return rows[preset] ?? [alpha];
}
