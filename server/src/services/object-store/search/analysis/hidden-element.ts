// Follows the tags within an element that a reader does not see, to find where it ends without building a tree.

export const ALWAYS_HIDDEN = new Set(["script", "style", "template", "iframe", "noembed", "noframes"]);
export const VOID_ELEMENTS = new Set("area base br col embed hr img input link meta source track wbr".split(" "));

/** These elements need no end tag, as the start of a sibling ends them. */
const SIBLINGS = [["li"], ["dt", "dd"], ["td", "th"], ["tr"], ["thead", "tbody", "tfoot"], ["option"]];
const CONTAINERS = ["ul", "ol", "menu", "dl", "table"];
/** The start of one of these ends a paragraph. */
const BLOCKS = /^(?:p|div|h[1-6]|[uod]l|li|table|pre|blockquote|section|article|aside|header|footer|nav|figure|form)$/;

export class HiddenElement {
  readonly #name: string;
  /** Counts the open elements within this one, by name. */
  readonly #open = new Map<string, number>();

  constructor(name: string) {
    this.#name = name;
  }

  /** Notes a start tag, and tells whether this element ends before it. */
  endsAtStartTag(name: string): boolean {
    if (VOID_ELEMENTS.has(name)) return false;
    if (this.#name === "p" && BLOCKS.test(name)) return true;
    const isSibling = SIBLINGS.some((names) => names.includes(name) && names.includes(this.#name));
    if (isSibling && !CONTAINERS.some((container) => this.#open.get(container))) return true;
    this.#open.set(name, (this.#open.get(name) ?? 0) + 1);
    return false;
  }

  /** Notes an end tag, and tells whether it is this element's own or that of one around it. */
  endsAtEndTag(name: string): boolean {
    const count = this.#open.get(name);
    if (count) this.#open.set(name, count - 1);
    return !count && (name === this.#name || !(ALWAYS_HIDDEN.has(this.#name) || VOID_ELEMENTS.has(name)));
  }
}
