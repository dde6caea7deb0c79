import type { Matrix } from "../../../../raster/matrix.js";
import { unsupported } from "../budget.js";
import { measurePath } from "../dashes.js";
import type { Styled } from "../resolve.js";
import type { TextTools } from "./text-style.js";

/** A track is the line that a `textPath` follows. */
export interface Track {
  /** The text starts at this distance along it. */
  start: number;
  /** Returns the matrix that moves the origin to this distance and turns the x axis along the track, if it is on it. */
  at(distance: number): Matrix | undefined;
}

/** As in a browser, a `textPath` that names no `path` element has no track, and is not drawn. */
export function trackOf({ attributes, style }: Styled, { ids }: TextTools): Track {
  if (attributes.path) throw unsupported("the path attribute of <textPath>");
  const target = ids.get(attributes.href?.slice(1) ?? "");
  if (target?.name !== "path" || !target.attributes.d) return { start: 0, at: () => undefined };
  const { d, transform = "", pathLength } = target.attributes;
  const path = measurePath(d, transform);
  const length = path.getTotalLength();
  const stated = Number(pathLength) || length;
  return {
    start: ((style.length(attributes.startOffset, stated) ?? 0) * length) / stated,
    at(distance) {
      if (!(distance >= 0 && distance <= length)) return undefined;
      const { x, y, tangentX, tangentY } = path.getPropertiesAtLength(distance);
      return { a: tangentX, b: tangentY, c: -tangentY, d: tangentX, e: x, f: y };
    },
  };
}
