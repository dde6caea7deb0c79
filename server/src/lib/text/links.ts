import { decodeHTMLAttribute } from "entities/decode";

/** Parentheses belong to a URL only in pairs, and the punctuation that ends a sentence does not belong to it. */
const URL_IN_TEXT = /https?:\/\/(?:[.,;:!?']*(?:[^\s<>"()[\].,;:!?']|\([^\s<>"()]*\)|\[[^\s<>"[\]]*\]))+/gi;
const HREF = /\shref\s*=\s*(?:"([^"]*)"|'([^']*)'|([^\s>]+))/gi;

/** Returns the http and https URLs in a plain text. */
export const linksInText = (text: string): string[] => text.match(URL_IN_TEXT) ?? [];

/** Returns the http and https URLs in the `href` attributes of a document. */
export const linksInHtml = (html: string): string[] =>
  [...html.matchAll(HREF)]
    .map(([, double, single, bare]) => decodeHTMLAttribute(double ?? single ?? bare ?? "").trim())
    .filter((url) => /^https?:\/\//i.test(url));
