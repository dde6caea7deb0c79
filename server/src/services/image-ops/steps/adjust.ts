import type { Adjust } from "#gen/image_filters.js";
import { checkRange, invalidField } from "../../../api/errors.js";
import { GRAY_WEIGHTS } from "../../../graphics/raster/color.js";
import { mapColors } from "../../../graphics/raster/levels.js";
import { clamp, maxSample, type Raster } from "../../../graphics/raster/raster.js";
import { inPlace, type Planner } from "./step.js";

export const adjust: Planner<Adjust> = (step, shape, field) => {
  if (Object.values(step).every((value) => value === undefined)) {
    throw invalidField(field, "must have a brightness, a contrast, a saturation or a gamma");
  }
  const factor = (name: keyof Adjust, min = 0) => checkRange(step[name] ?? 1, `${field}.${name}`, min, 100);
  const [brightness, contrast, saturation] = [factor("brightness"), factor("contrast"), factor("saturation")];
  const gamma = factor("gamma", 0.01);
  const light = (level: number) => (Math.min(level * brightness, 1) - 0.5) * contrast + 0.5;
  return inPlace(shape, (raster) => {
    if (brightness !== 1 || contrast !== 1) mapColors(raster, light);
    if (saturation !== 1 && shape.channels >= 3) saturate(raster, saturation);
    if (gamma !== 1) mapColors(raster, (level) => level ** (1 / gamma));
  });
};

function saturate({ data, channels, bits }: Raster, factor: number): void {
  const full = maxSample(bits);
  const [red, green, blue] = GRAY_WEIGHTS;
  for (let pixel = 0; pixel < data.length; pixel += channels) {
    const gray =
      red * (data[pixel] as number) + green * (data[pixel + 1] as number) + blue * (data[pixel + 2] as number);
    for (let at = pixel; at < pixel + 3; at++)
      data[at] = clamp(gray + ((data[at] as number) - gray) * factor + 0.5, 0, full);
  }
}
