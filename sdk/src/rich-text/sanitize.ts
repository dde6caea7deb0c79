// The allow-list for rich text: what structures an article, and nothing that runs, styles, embeds or submits.
import type { Element, Root, RootContent } from "hast";
import { type Schema, sanitize } from "hast-util-sanitize";
import { elementsOf, keepOnlyText, parsePlinthUrl } from "./tree.js";

/** The attributes of each element, by their names in the DOM, such as "className". "*" stands for every element. */
export type Allowed = Readonly<Record<string, readonly string[]>>;

const TAGS =
  `a abbr b bdi blockquote br caption cite code col colgroup dd del details dfn div dl dt em figcaption figure
  h1 h2 h3 h4 h5 h6 hr i img ins kbd li mark ol p pre q rp rt ruby s samp small span strong sub summary sup table tbody
  td tfoot th thead time tr u ul var wbr`.split(/\s+/);

/** These go with their content. Any other element that is not allowed leaves its content behind. */
const STRIPPED = "script style template title iframe noembed noframes noscript textarea select svg math".split(" ");

const CELL: Attributes[string] = ["colSpan", "rowSpan", "scope", ["style", /^text-align: ?(left|center|right);?$/]];

type Attributes = NonNullable<Schema["attributes"]>;
const ATTRIBUTES: Attributes = {
  "*": ["id", "title", "lang", "dir"],
  a: ["href"],
  blockquote: ["cite"],
  code: [["className", /^language-./]],
  col: ["span"],
  details: ["open"],
  img: ["src", "alt", "width", "height"],
  li: ["value"],
  ol: ["start", "reversed", "type"],
  q: ["cite"],
  td: CELL,
  th: CELL,
  time: ["dateTime"],
};

/** An id becomes a property of `window`, so an author's ids get a prefix that keeps them from the page's own. */
const ID_PREFIX = "user-content-";
const WEB = ["http", "https"];
const LINKS = [...WEB, "mailto", "tel"];

function schemaOf(allow: Allowed, href: string[], src: string[]): Schema {
  const attributes = { ...ATTRIBUTES };
  // The sanitiser takes the first rule of a name, so the caller's come first.
  for (const [tag, names] of Object.entries(allow)) attributes[tag] = [...names, ...(ATTRIBUTES[tag] ?? [])];
  return {
    tagNames: [...TAGS, ...Object.keys(allow)],
    strip: STRIPPED,
    // An item without its list would end the item of the page that holds the text.
    ancestors: { li: ["ol", "ul"], dd: ["dl"], dt: ["dl"] },
    attributes,
    protocols: { href, src, cite: WEB, poster: WEB },
    clobber: ["id", "name"],
    clobberPrefix: ID_PREFIX,
    required: {},
  };
}

/** Returns a function that sanitises a tree. The only `plinth:` URLs that it leaves are those that can be resolved. */
export function sanitizer(allow: Allowed): (tree: Root) => Root {
  const schema = schemaOf(allow, [...LINKS, "plinth"], [...WEB, "plinth"]);
  return (given) => {
    for (const element of elementsOf([given])) {
      const { properties, children } = element;
      for (const name of ["href", "src"])
        if (typeof properties[name] === "string") properties[name] = normalUrl(properties[name]);
      // The sanitiser passes a dropped element's children as the arguments of one call, which overflows the stack if
      // they are many. In a fragment they are one node.
      element.children = [{ type: "root", children } as never];
    }
    const tree = sanitize(given, schema) as Root;
    tree.children = withoutFragments(tree.children);
    const elements = elementsOf([tree]);
    const ids = new Set(elements.map(({ properties }) => properties.id));
    for (const element of elements) {
      dropDeadUrls(element);
      const { href } = element.properties;
      const id = typeof href === "string" && href.startsWith("#") && ID_PREFIX + href.slice(1);
      if (id && ids.has(id)) element.properties.href = `#${id}`;
    }
    return tree;
  };
}

function withoutFragments(nodes: readonly (Root | RootContent)[], found: RootContent[] = []): RootContent[] {
  for (const node of nodes) {
    if (node.type === "element") node.children = withoutFragments(node.children) as Element["children"];
    if (node.type === "root") withoutFragments(node.children, found);
    else found.push(node);
  }
  return found;
}

const LINK_SCHEMA = schemaOf({}, LINKS, []);

/** Returns a URL if a link may have it. */
export function safeLink(url: string): string | undefined {
  const link: Element = { type: "element", tagName: "a", properties: { href: normalUrl(url) }, children: [] };
  return (sanitize(link, LINK_SCHEMA) as Element).properties.href as string | undefined;
}

/** Browsers ignore spaces around a URL and the case of its scheme, and the sanitiser does not. */
const normalUrl = (url: string) => url.trim().replace(/^[a-z]+:/i, (scheme) => scheme.toLowerCase());

function dropDeadUrls(element: Element): void {
  const { tagName, properties } = element;
  const isPlinth = (url: unknown) => String(url).startsWith("plinth:");
  const isImage = tagName === "img" && parsePlinthUrl(properties.src)?.kind === "image";
  if (isPlinth(properties.src) && !isImage) properties.src = undefined;
  if (isPlinth(properties.href) && !(tagName === "a" && parsePlinthUrl(properties.href))) properties.href = undefined;
  if (tagName === "img" ? !properties.src : tagName === "a" && !properties.href) keepOnlyText(element);
}
