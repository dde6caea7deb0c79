import { leadingNumber } from "../numbers.js";
import type { Call, PageObject } from "../run/call.js";
import { plain, trusted, type Variables } from "../text/text.js";
import { wholeNumber } from "./helpers/arguments.js";

const MAX_ITEMS = 1e15;
const MAX_LINKS = 100;

/** An entry is a page's number, or a gap between two. */
type Entry = number | "spacer";

export const multiPageNav: PageObject = async (call) => {
  const perPage = call.required("items_per_page", wholeNumber(call, "items_per_page", 1, MAX_ITEMS));
  const items = call.required("total_items", wholeNumber(call, "total_items", 0, MAX_ITEMS));
  // `start_item` often comes straight from the query, so any text is accepted.
  const start = Math.trunc(leadingNumber(plain(call.required("start_item", call.args.get("start_item")))));
  const total = Math.ceil(items / perPage);
  const current = Math.max(1, Math.ceil(Math.min(start, items) / perPage));

  const requiredTemplate = (prefix: string) => call.required(`${prefix}path`, call.template(prefix));
  const [layout, numbered, spacer] = [
    requiredTemplate(""),
    requiredTemplate("numbered_page."),
    requiredTemplate("spacer."),
  ];
  const [previous, here, next] = [
    requiredTemplate("previous_page."),
    requiredTemplate("current_page."),
    requiredTemplate("next_page."),
  ];
  const templates = new Map([
    ["PREVIOUS", current > 1 ? previous : call.template("noprevious_page.")],
    ["CURRENT", here],
    ["NEXT", current < total ? next : call.template("nonext_page.")],
  ]);

  // A layout that escapes would do so a second time, unless its parts are guarded before they are flagged.
  const inner = layout.escapes ? call.with({ scope: { ...call.scope, escapes: true } }) : call;
  const TOTAL_PAGES = trusted(total);
  const parts: Variables = new Map([["TOTAL_PAGES", TOTAL_PAGES]]);
  let held = 0;
  for (const [type, entries] of Object.entries(layOut(call, current, total))) {
    const template = templates.has(type) ? templates.get(type) : numbered;
    const output = call.render.builder();
    for (const page of entries) {
      if (page === "spacer") output.add(await inner.show(spacer));
      else {
        const PAGE_START_ITEM = trusted(Math.max(page - 1, 0) * perPage + 1);
        const variables = { PAGE_NUMBER: trusted(page), PAGE_START_ITEM, PAGE_TYPE: trusted(type), TOTAL_PAGES };
        output.add(await inner.show(template, variables));
      }
    }
    parts.set(type, output.finish());
    held += output.size;
    call.render.hold(output.size);
  }
  return call.show(layout, parts).finally(() => call.render.hold(-held));
};

const span = (first: number, last: number) =>
  Array.from({ length: Math.max(last - first + 1, 0) }, (_, index) => first + index);

function layOut(call: Call, current: number, total: number): Record<string, Entry[]> {
  const count = (name: string, fallback: number) => wholeNumber(call, name, 0, MAX_LINKS) ?? fallback;
  const [edge, adjacent] = [count("n_edge_pages", 2), count("n_adjacent_pages", 3)];
  const [blockSize, maxBlocks] = [count("n_block_pages", 1), count("max_blocks", 3)];
  const period = wholeNumber(call, "min_period", 0, MAX_ITEMS) ?? 3;

  /** Spreads blocks of pages over the gap between two pages that are shown. */
  function between(before: number, after: number): Entry[] {
    const gap = after - before - 2;
    const blocks = after - before < 2 * period || gap < 2 ? 0 : Math.min(Math.floor(gap / period), maxBlocks);
    const firstBlock = before + 1 + Math.ceil(Math.floor(gap / (blocks + 1)) / 2);
    const pages = span(0, blocks - 1).flatMap((block) => {
      const first = firstBlock + block * (Math.floor(gap / blocks) + Math.floor(blockSize / 2));
      return span(first, Math.min(first + blockSize - 1, after - 2));
    });
    return [...pages, after]
      .flatMap((page, index): Entry[] => (page - (pages[index - 1] ?? before) > 1 ? ["spacer", page] : [page]))
      .slice(0, -1);
  }

  const [nearFirst, nearLast] = [Math.max(current - adjacent, 1), Math.min(current + adjacent, total)];
  const [edgeLast, edgeFirst] = [Math.min(edge, nearFirst - 1), Math.max(total + 1 - edge, nearLast + 1)];
  return {
    PREVIOUS: [current - 1],
    FIRSTFEW: span(1, edgeLast),
    PREVIOUS_BLOCKS: nearFirst > 2 ? between(edgeLast, nearFirst) : [],
    PREVIOUS_ADJACENT: span(nearFirst, current - 1),
    CURRENT: [current],
    NEXT_ADJACENT: span(current + 1, nearLast),
    NEXT_BLOCKS: between(nearLast, edgeFirst),
    LASTFEW: span(edgeFirst, total),
    NEXT: [current + 1],
  };
}
