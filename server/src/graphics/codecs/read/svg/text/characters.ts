// Collects the characters of a `text` element, with the positions that its lists give them.
import type { Styled } from "../resolve.js";
import { keepsSpaces, transformCase } from "./text-style.js";

/** A piece is one text node. `index` is its place among its element's children. */
export interface Piece {
  element: Styled;
  index: number;
  /** This is the `textPath` that the piece follows. */
  path: Styled | undefined;
}

export interface Character extends Partial<Record<"x" | "y" | "dx" | "dy" | "rotate", number>> {
  text: string;
  piece: Piece;
}

/** An element covers the characters from `start` up to `end`. */
export interface Extent {
  element: Styled;
  start: number;
  end: number;
}

/** The extents are listed with each element after its descendants. Children that hold no text are removed. */
export function charactersOf(text: Styled): { characters: Character[]; extents: Extent[] } {
  const characters: Character[] = [];
  const extents: Extent[] = [];
  function collect(element: Styled, outerPath: Styled | undefined): void {
    const start = characters.length;
    const path = element.name === "textPath" ? element : outerPath;
    element.children = element.children.filter(
      (child) => typeof child === "string" || /^(tspan|textPath|a)$/.test(child.name),
    );
    for (const [index, child] of element.children.entries()) {
      if (typeof child !== "string") {
        collect(child, path);
        continue;
      }
      const piece = { element, index, path };
      const before = characters.at(-1)?.text ?? " ";
      let spaced = child.replace(/[\t\n\r\u0085\u2028\u2029]/g, " ");
      if (!keepsSpaces(element.style))
        spaced = spaced.replace(/ +/g, (_, at) => (at === 0 && before === " " ? "" : " "));
      for (const character of transformCase(spaced, element.style, before)) characters.push({ text: character, piece });
    }
    extents.push({ element, start, end: characters.length });
  }
  collect(text, undefined);
  const last = characters.at(-1);
  if (last?.text === " " && !keepsSpaces(last.piece.element.style)) characters.pop();

  for (const { element, start, end } of extents) {
    if (element.name !== "text" && element.name !== "tspan") continue;
    const { attributes, style, viewport } = element;
    for (const name of ["x", "y", "dx", "dy", "rotate"] as const) {
      const whole = name.endsWith("x") ? viewport.width : viewport.height;
      const values = (attributes[name]?.match(/[^\s,]+/g) ?? []).map((word) => style.length(word, whole));
      // The last angle holds for the remaining characters.
      const stop = name === "rotate" && values.length ? end : Math.min(end, start + values.length);
      for (const [at, character] of characters.slice(start, stop).entries())
        character[name] ??= values[Math.min(at, values.length - 1)];
    }
  }
  return { characters, extents };
}
