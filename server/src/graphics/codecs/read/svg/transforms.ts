// Expresses CSS's `transform`, `transform-origin` and `transform-box` as one `transform` attribute.
import type { Size } from "../../../raster/raster.js";
import { unsupported } from "./budget.js";
import type { Style } from "./cascade.js";
import { lengthOf, wordsOf } from "./css-values.js";

const ORIGINS = new Map(Object.entries({ left: "0", top: "0", center: "50%", right: "100%", bottom: "100%" }));

/** Returns the element's `transform` attribute, if it needs one. */
export function transformOf(
  name: string,
  attributes: Record<string, string>,
  style: Style,
  viewport: Size,
): string | undefined {
  const own = (property: string) => style.own.get(property)?.replace(/^none$/, "") || undefined;
  for (const property of ["translate", "rotate", "scale"])
    if (own(property)) throw unsupported(`the CSS property ${property}`);
  const css = style.own.get("transform");
  const transform = css === undefined ? attributes.transform : css === "none" ? "" : transformAttribute(css, style);
  if (!transform) return transform;
  const words = wordsOf(own("transform-origin") ?? "0 0");
  const isOwnBox = /^(fill|stroke|content|border)-box$/.test(own("transform-box") ?? "");
  if ((!own("transform-origin") && !isOwnBox) || !/scale|rotate|skew|matrix/.test(transform)) return transform;
  const box = isOwnBox ? boxOf(name, attributes) : { left: 0, top: 0, ...viewport };
  if (/^(top|bottom)$/.test(words[0] ?? "") || /^(left|right)$/.test(words[1] ?? ""))
    words.unshift(words[1] ?? "center");
  const [x, y] = [box.width, box.height].map((whole, axis) => {
    const word = words[axis] ?? "center";
    return (axis ? box.top : box.left) + (style.length(ORIGINS.get(word) ?? word, whole) ?? 0);
  }) as [number, number];
  return `translate(${x} ${y}) ${transform} translate(${-x} ${-y})`;
}

/** Rewrites CSS's transform functions in the attribute's syntax, which has no units. */
function transformAttribute(css: string, style: Style): string {
  const degrees = new Map(Object.entries({ deg: 1, turn: 360, rad: 180 / Math.PI, grad: 0.9 }));
  return css.replace(/([a-z\d]+)\(([^()]*)\)/gi, (call, name: string, list: string) => {
    const [a, b, ...rest] = list.split(",").map((word) => {
      const perUnit = degrees.get(/[a-z]*$/.exec(word.trim())?.[0] ?? "");
      const number = perUnit ? Number.parseFloat(word) * perUnit : style.length(word, NaN);
      if (number === undefined) throw unsupported(`transform: ${call.slice(0, 60)}`);
      return number;
    });
    const [, kind, axis] = /^(translate|scale|rotate|skew|matrix)(X|Y|Z|3d)?$/.exec(name) ?? [];
    if (kind === "translate" || kind === "scale") {
      const same = kind === "scale" ? 1 : 0;
      const [x, y] = axis === "X" ? [a, same] : axis === "Y" ? [same, a] : axis === "Z" ? [same, same] : [a, b];
      return `${kind}(${x} ${y ?? ""})`;
    }
    if (kind === "skew" && b === undefined) return `skew${axis ?? "X"}(${a})`;
    if (name === "rotate" || name === "rotateZ") return `rotate(${a})`;
    if (name === "matrix") return `matrix(${[a, b, ...rest].join(" ")})`;
    throw unsupported(`transform: ${call.slice(0, 60)}`);
  });
}

function boxOf(name: string, attributes: Record<string, string>) {
  const number = (key: string) => lengthOf(attributes[key], 16, NaN) ?? 0;
  if (name === "rect" || name === "image")
    return { left: number("x"), top: number("y"), width: number("width"), height: number("height") };
  if (name !== "circle" && name !== "ellipse") throw unsupported(`transform-box on a transformed <${name}>`);
  const [rx, ry] = [number("rx") || number("r"), number("ry") || number("r")];
  return { left: number("cx") - rx, top: number("cy") - ry, width: 2 * rx, height: 2 * ry };
}
