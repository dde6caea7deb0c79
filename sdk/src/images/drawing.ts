import type { Draw, Paint } from "../gen/plinth/v1/drawing.js";
import type { DeepPartial } from "../message.js";

/** One shape, and a colour or one other kind of paint: `{ box: {}, paint: { gradient: {…}, opacity: 0.5 } }`. */
export type Drawing = DeepPartial<Omit<Draw, "paint">> & { paint?: string | DeepPartial<Paint> };

export const drawOf = ({ paint, ...fields }: Drawing): DeepPartial<Draw> => ({
  ...fields,
  paint: typeof paint === "string" ? { color: paint } : paint,
});
