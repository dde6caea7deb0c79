// Replaces `text` and `foreignObject` elements with the outlines of their glyphs.
import type { Budget } from "../budget.js";
import type { Styled } from "../resolve.js";
import type { SvgTools } from "../tools.js";
import { type Drawn, drawn, type XmlElement } from "../xml.js";
import { drawLabel } from "./label.js";
import { loadFonts } from "./load-fonts.js";
import { Outlines } from "./outlines.js";
import { drawText } from "./text-element.js";

/** Changes the elements in place, and returns the definitions that they now refer to. */
export async function drawTexts(
  elements: Styled[],
  { ids, fontFaces }: { ids: Map<string, XmlElement>; fontFaces: Record<string, string>[] },
  reading: SvgTools & { budget: Budget; field: string },
): Promise<Drawn> {
  const { budget, limits, field } = reading;
  const familyLists = new Set<string>();
  function survey(element: Styled): void {
    familyLists.add(element.style.get("font-family") ?? "");
    for (const child of element.children) {
      if (typeof child === "string") budget.spend("text", child.replace(/\s+/g, " ").length);
      else survey(child);
    }
  }
  for (const element of elements) survey(element);
  const fonts = await loadFonts(familyLists, fontFaces, reading);
  const tools = { fonts, limits, ids, outlines: new Outlines(field, budget) };
  for (const element of elements) {
    if (element.name === "text") drawText(element, tools);
    else await drawLabel(element, tools);
  }
  return drawn("defs", {}, tools.outlines.definitions);
}
