import type { MapChannels, Numbers } from "#gen/image_filters.js";
import { invalidField } from "../../../api/errors.js";
import { lookupTable, mapChannel } from "../../../graphics/raster/levels.js";
import { type Bits, clamp } from "../../../graphics/raster/raster.js";
import { inPlace, type Planner } from "./step.js";

export const map: Planner<MapChannels> = ({ tables, rest }, shape, field) => {
  if (tables.length > 4) throw invalidField(`${field}.tables`, `must have at most 4 tables, not ${tables.length}`);
  if (!tables.length && !rest) throw invalidField(field, "must have tables or rest");
  for (const [index, table] of tables.entries()) checkTable(table, `${field}.tables[${index}].values`);
  if (rest) checkTable(rest, `${field}.rest.values`);
  return inPlace(shape, (raster) => {
    for (let channel = 0; channel < shape.channels; channel++) {
      const entries = (tables[channel] ?? rest)?.values;
      if (entries?.length) mapChannel(raster, channel, interpolate(entries, shape.bits));
    }
  });
};

function checkTable({ values }: Numbers, field: string): void {
  if (values.length && values.length !== 256)
    throw invalidField(field, `must have 256 entries, or none, not ${values.length}`);
}

function interpolate(entries: number[], bits: Bits): Uint16Array {
  const entry = (index: number) => clamp(entries[index] as number, 0, 255) / 255;
  return lookupTable(bits, (level) => {
    const below = Math.min(Math.floor(level * 255), 254);
    return entry(below) + (level * 255 - below) * (entry(below + 1) - entry(below));
  });
}
