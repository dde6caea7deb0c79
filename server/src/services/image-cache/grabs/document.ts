// Finds the image references in an HTML document. The links are returned as they were written.
import { isUtf8 } from "node:buffer";
import type { PageImageKind } from "#gen/image_grabs.js";
import { invalidField, quote } from "../../../api/errors.js";
import { MIME_TYPES } from "../../../graphics/codecs/formats.js";
import { decodeText, encodingNamed } from "../../../lib/text/decode.js";
import { type Attributes, readTags, type TagReader } from "../../../lib/text/html-tags.js";
import { mimeTypeOf } from "../../../platform/fetch/response-headers.js";
import { charsetOf, statedEncoding } from "./charsets.js";
import { type Candidate, largestFirst, parseSrcset } from "./srcset.js";

const LAZY_SRC = ["data-src", "data-lazy-src", "data-original", "data-lazy", "data-echo"];
const LAZY_SRCSET = ["data-srcset", "data-lazy-srcset", "data-original-set"];
const META_NAME = /^(og:image(:url|:secure_url)?|twitter:image(:src)?)$/;
const READABLE_TYPES = new Set<string>(Object.values(MIME_TYPES));

export interface ImageReference {
  kind: PageImageKind;
  /** The alternative files of one image, the best first. */
  links: string[];
  alt: string;
  inNoscript?: boolean;
}

export interface ParsedDocument {
  references: ImageReference[];
  base: string | undefined;
  encoding: string;
}

export function readDocument(bytes: Uint8Array, contentType: string | undefined, field: string): ParsedDocument {
  const type = mimeTypeOf(contentType);
  const stated = statedEncoding(bytes, contentType);
  // The HTML specification replaces an invalid byte, so that it does not spoil the document.
  const decode = (encoding?: string) => decodeText(bytes, encoding, { lenient: true });
  const html = decode(stated);
  if (type && !type.includes("html") && !/^\s*</.test(html))
    throw invalidField(field, `must lead to a web page, not to ${quote(type)}`);

  const read = (text: string) => {
    const reader = new DocumentReader();
    readTags(text, type.endsWith("xml"), reader);
    return reader;
  };
  let reader = read(html);
  const declared = reader.charset ?? encodingNamed(/^<\?xml[^>]*encoding=["']([\w-]+)/.exec(html)?.[1]);
  // A declaration that was readable without UTF-16 cannot be right in naming it, and HTML then uses UTF-8.
  const encoding = stated ?? declared?.replace(/^utf-16.*/, "utf-8") ?? "utf-8";
  if (!stated && !declared && !isUtf8(bytes))
    throw invalidField(field, "leads to a page that declares no charset, and is not valid UTF-8");
  if (!stated && encoding !== "utf-8") reader = read(decode(encoding));
  return { references: reader.references, base: reader.base, encoding };
}

class DocumentReader implements TagReader {
  readonly references: ImageReference[] = [];
  base: string | undefined;
  charset: string | undefined;
  /** The <source> elements of the <picture> that is open. */
  private sources: Attributes[] | undefined;
  private inNoscript = false;

  open(name: string, attributes: Attributes): void {
    if (name === "base") this.base ??= attributes.get("href");
    else if (name === "meta") this.meta(attributes);
    else if (name === "noscript") this.inNoscript = true;
    else if (name === "picture") this.sources = [];
    else if (name === "source" && isReadable(attributes.get("type"))) this.sources?.push(attributes);
    else if (name === "img") this.img(attributes);
  }

  close(name: string): void {
    if (name === "noscript") this.inNoscript = false;
    else if (name === "picture") this.sources = undefined;
  }

  private img(attributes: Attributes): void {
    const sources = this.sources?.splice(0) ?? [];
    const ranked = (srcsets: string[], srcs: string[]) => {
      const setsOf = (element: Attributes) => srcsets.flatMap((name) => parseSrcset(element.get(name) ?? ""));
      const plain = srcs.map((name): Candidate => ({ url: attributes.get(name) ?? "", width: 0, density: 1 }));
      return [...setsOf(attributes), ...plain, ...sources.flatMap(setsOf)].sort(largestFirst);
    };
    // If there is a lazy-loading attribute, the plain ones hold a placeholder.
    const candidates = [...ranked(LAZY_SRCSET, LAZY_SRC), ...ranked(["srcset"], ["src"])];
    const links = candidates.map(({ url }) => url).filter(Boolean);
    if (!links.length) return;
    const alt = (attributes.get("alt") ?? "").replace(/\s+/g, " ").trim();
    this.references.push({ kind: "PAGE_IMAGE_KIND_IMG", links, alt, inNoscript: this.inNoscript });
  }

  private meta(attributes: Attributes): void {
    const content = attributes.get("content") ?? "";
    const lowercase = (name: string) => attributes.get(name)?.trim().toLowerCase() ?? "";
    this.charset ??= encodingNamed(attributes.get("charset"));
    if (lowercase("http-equiv") === "content-type") this.charset ??= charsetOf(content);

    const names = [lowercase("property"), lowercase("name")];
    const last = this.references.at(-1)?.kind === "PAGE_IMAGE_KIND_META" ? this.references.at(-1) : undefined;
    if (last && names.some((name) => /^(og|twitter):image:alt$/.test(name))) last.alt = content.trim();
    else if (last && names.includes("og:image:secure_url")) last.links = [content, ...last.links.slice(-1)];
    else if (names.some((name) => META_NAME.test(name)))
      this.references.push({ kind: "PAGE_IMAGE_KIND_META", links: [content], alt: "" });
  }
}

const isReadable = (type = "") => !type.trim() || READABLE_TYPES.has(mimeTypeOf(type));
