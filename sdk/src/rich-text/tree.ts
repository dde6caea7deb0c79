import type { Element, Parents } from "hast";

/** Lists the elements of some trees, in the order of the text. */
export function elementsOf(parents: readonly Parents[], found: Element[] = []): Element[] {
  for (const { children } of parents)
    for (const child of children) {
      if (child.type !== "element") continue;
      found.push(child);
      elementsOf([child], found);
    }
  return found;
}

export interface PlinthUrl {
  kind: "image" | "entry";
  /** An image's id or an entry's name. */
  target: string;
  /** The query and the fragment, such as "#brewing". */
  suffix: string;
}

/** Reads `plinth:image/ID` or `plinth:entry/NAME`. It returns undefined for any other value. */
export function parsePlinthUrl(url: unknown): PlinthUrl | undefined {
  const [, kind, encoded = "", suffix = ""] = /^plinth:(image|entry)\/([^?#]+)(.*)$/s.exec(String(url)) ?? [];
  try {
    return kind ? { kind: kind as PlinthUrl["kind"], target: decodeURIComponent(encoded), suffix } : undefined;
  } catch {
    return undefined;
  }
}

/** Makes an image or a link that leads nowhere into its text. */
export function keepOnlyText(element: Element): void {
  if (element.tagName === "img") element.children = [{ type: "text", value: String(element.properties.alt ?? "") }];
  element.tagName = "span";
  element.properties = { id: element.properties.id };
}
