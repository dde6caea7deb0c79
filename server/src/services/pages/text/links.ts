// Keeps guarded text from giving a link an unsafe scheme or another host.
/** `before` is the start of the link, which the author wrote, and `rest` is all that follows, escaped. */
export interface Link {
  before: string;
  rest: string;
}

const SAFE_SCHEMES = ["http", "https", "mailto", "tel"];
const INERT_LINK = "about:invalid";
/** A link that has not shown within so many characters whether it has a scheme is unsafe. */
const LINK_START = 4096;

/** Returns the text to write in place of `rest`. */
export function safeRest(link: Link): string {
  if (hasUnsafeScheme(link)) return link.before ? "" : INERT_LINK;
  return onSameHost(link);
}

/** After the author's "/", a second slash would name another host. */
function onSameHost({ before, rest }: Link): string {
  if (before !== "/") return rest;
  const skipped = /\s+|&#(?:9|10|13);/y;
  let start = 0;
  while (skipped.test(rest)) start = skipped.lastIndex;
  const slash = /^(?:[/\\]|&#(?:47|92);)/.exec(rest.slice(start));
  return slash ? `%2F${rest.slice(start + slash[0].length)}` : rest;
}

/** Tells whether the text after the author's start gives the link a scheme that could run code. */
function hasUnsafeScheme({ before, rest }: Link): boolean {
  if (/[:/?#]/.test(before)) return false;
  // Browsers skip controls and spaces here, and an unquoted value has its colon as an entity.
  const decoded = rest
    .slice(0, LINK_START)
    .replace(/&#(\d{1,7});/g, (_, code) => String.fromCharCode(Number(code)))
    .replace(/[^!-\uffff]/g, "");
  if (rest.length > LINK_START && /^[a-z\d+.-]*(&#?\d*)?$/i.test(decoded)) return true;
  const scheme = /^([a-z][a-z\d+.-]*):/i.exec(before + decoded)?.[1];
  return scheme !== undefined && !SAFE_SCHEMES.includes(scheme.toLowerCase());
}
