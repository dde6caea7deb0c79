// Parses a document into a tree, and writes the tree that librsvg draws.
import { SaxesParser } from "saxes";
import { quote } from "../../../../api/errors.js";

export const XHTML = "http://www.w3.org/1999/xhtml";
export const SVG = "http://www.w3.org/2000/svg";
const XLINK = "http://www.w3.org/1999/xlink";
export const MAX_DEPTH = 256;
const MAX_ENTITY_MIB = 32;

export interface XmlElement {
  name: string;
  namespace: string;
  /** `xlink:href` is stored as `href`. */
  attributes: Record<string, string>;
  children: (XmlElement | string)[];
  parent: XmlElement | undefined;
  /** This is the element before it among its siblings. */
  previous: XmlElement | undefined;
}

/** An embedded image is decoded only when the document is drawn. */
export interface EmbeddedImage {
  pixels: number;
  /** Returns a `data:` URL that librsvg can read. */
  url(): Promise<string>;
}

/** A drawn element is one of the document that librsvg gets. */
export interface Drawn {
  name: string;
  attributes: Record<string, string>;
  children: (Drawn | string)[];
  image?: EmbeddedImage;
}

export const drawn = (name: string, attributes: Record<string, string | number>, children: Drawn[] = []): Drawn => ({
  name,
  attributes: Object.fromEntries(Object.entries(attributes).map(([key, value]) => [key, String(value)])),
  children,
});

export const isElement = <Element>(node: Element | string): node is Element => typeof node !== "string";

/** `onElement` gets each element in document order, before its children are known. */
export function parseXml(text: string, onElement: (element: XmlElement) => void): XmlElement {
  const parser = new SaxesParser({ xmlns: true });
  const open: XmlElement[] = [];
  let closed: XmlElement | undefined;
  parser.on("doctype", (doctype) => declareEntities(doctype, parser.ENTITIES));
  parser.on("opentag", (tag) => {
    if (open.length >= MAX_DEPTH) throw new Error(`its elements are nested more than ${MAX_DEPTH} deep`);
    const attributes: Record<string, string> = {};
    for (const { uri, name, local, value } of Object.values(tag.attributes)) {
      if (uri === XLINK && local === "href") attributes.href ??= value;
      else if (!uri || name.startsWith("xml:")) attributes[name] = value;
    }
    const parent = open.at(-1);
    const element = { name: tag.local, namespace: tag.uri || SVG, attributes, children: [], parent, previous: closed };
    parent?.children.push(element);
    open.push(element);
    closed = undefined;
    onElement(element);
  });
  parser.on("closetag", () => {
    closed = open.pop();
  });
  for (const event of ["text", "cdata"] as const) parser.on(event, (data) => open.at(-1)?.children.push(data));
  parser.write(text).close();
  return closed as XmlElement;
}

/** Illustrator declares namespaces and styles as entities. An external entity stays undefined, and so is refused. */
function declareEntities(doctype: string, entities: Record<string, string>): void {
  let length = 0;
  for (const [, name = "", , value = ""] of doctype.matchAll(/<!ENTITY\s+([\w.:-]+)\s+(["'])([^<]*?)\2/g)) {
    if (name in entities) continue;
    let isExpanding = false;
    const get = () => {
      length += value.length + 16;
      if (isExpanding || length > MAX_ENTITY_MIB * 2 ** 20)
        throw new Error(`its entities expand to more than ${MAX_ENTITY_MIB} MiB`);
      isExpanding = true;
      const expanded = value.replace(/&(#?)([\w.:-]+);/g, (reference, isCode, inner) => {
        const text = isCode ? String.fromCodePoint(Number(`0${inner}`)) : entities[inner];
        if (text === undefined) throw new Error(`the entity ${quote(reference)} is not defined as plain text`);
        return text;
      });
      isExpanding = false;
      return expanded;
    };
    Object.defineProperty(entities, name, { get });
  }
}

/** Returns the markup in pieces, among which are the images whose URLs belong there. */
export function writeXml(root: Drawn): (Buffer | EmbeddedImage)[] {
  const pieces: (Buffer | EmbeddedImage)[] = [];
  let markup = "";
  function flush(): void {
    pieces.push(Buffer.from(markup));
    markup = "";
  }
  function write(element: Drawn): void {
    markup += `<${element.name}${element === root ? ` xmlns="${SVG}"` : ""}`;
    for (const [name, value] of Object.entries(element.attributes))
      markup += ` ${name}="${value.replace(/[<&"]/g, (character) => `&#${character.charCodeAt(0)};`)}"`;
    if (element.image) {
      markup += ' href="';
      flush();
      pieces.push(element.image);
      markup += '"';
    }
    markup += ">";
    for (const child of element.children) if (isElement(child)) write(child);
    markup += `</${element.name}>`;
    if (markup.length > 65_536) flush();
  }
  write(root);
  flush();
  return pieces;
}
