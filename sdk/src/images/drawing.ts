// A drawing step with its oneofs written as plain fields, as JSON writes them.
import type { Draw, Paint } from "../gen/plinth/v1/drawing.js";
import type { DeepPartial } from "./deep-partial.js";

type Choice = { $case: string; value: unknown };
type AsFields<Oneof> = { [Member in Extract<Oneof, Choice> as Member["$case"]]?: DeepPartial<Member["value"]> };

/** One shape, and a colour or one other kind of paint: `{ box: {}, paint: { gradient: {…}, opacity: 0.5 } }`. */
export type Drawing = DeepPartial<Omit<Draw, "shape" | "paint">> &
  AsFields<Draw["shape"]> & { paint?: string | (DeepPartial<Omit<Paint, "kind">> & AsFields<Paint["kind"]>) };

/** These are records, so that the compiler notices a member that is missing. */
const SHAPES: Record<keyof AsFields<Draw["shape"]>, true> = {
  line: true,
  box: true,
  arc: true,
  polygon: true,
  flood: true,
  pixels: true,
  path: true,
  samples: true,
};
const PAINTS: Record<keyof AsFields<Paint["kind"]>, true> = { color: true, hatch: true, gradient: true, image: true };

export function drawOf({ paint, ...fields }: Drawing): DeepPartial<Draw> {
  const paintFields = typeof paint === "string" ? { color: paint } : paint;
  return { ...withOneof(fields, SHAPES, "shape"), paint: paintFields && withOneof(paintFields, PAINTS, "kind") };
}

function withOneof(fields: object, members: object, oneof: string): object {
  const entries = Object.entries(fields).filter(([, value]) => value !== undefined);
  const chosen = entries.filter(([name]) => Object.hasOwn(members, name)).map(([name]) => name);
  if (chosen.length > 1) throw new TypeError(`draw() takes only one of ${chosen.join(" and ")}`);
  return Object.fromEntries(
    entries.map(([name, value]) => (name === chosen[0] ? [oneof, { $case: name, value }] : [name, value])),
  );
}
