import type { Root } from "hast";
import { safeLink } from "./sanitize.js";
import { elementsOf, keepOnlyText, parsePlinthUrl } from "./tree.js";

type Link = string | null | undefined;
export type LinkTo = (name: string) => Link | Promise<Link>;

/** Resolves the links to entries. `linkTo` is called once for each name. */
export async function resolveEntryLinks(trees: Root[], linkTo: LinkTo | undefined): Promise<void> {
  const links = elementsOf(trees).flatMap((element) => {
    const url = parsePlinthUrl(element.properties.href);
    return url?.kind === "entry" ? { element, ...url } : [];
  });
  const names = [...new Set(links.map(({ target }) => target))];
  const urls = new Map(await Promise.all(names.map(async (name) => [name, await linkTo?.(name)] as const)));
  for (const { element, target, suffix } of links) {
    const url = urls.get(target);
    // The caller may have built the URL from an author's text, so it is checked like one.
    element.properties.href = url ? safeLink(url + suffix) : undefined;
    if (!element.properties.href) keepOnlyText(element);
  }
}
