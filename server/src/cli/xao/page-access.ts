// Derives two settings of `plinth pages serve` from the templates.
//
// `write_on_get` has the pages that the old site expects to write on a GET request. A page that can write is among them, unless
// the forms that lead to it all use POST. A page that logs out or deletes is usually reached by a link, so it always is.
// `editors` has the user type that guards the pages which edit content. It grants rights, so only a sole type is taken.
import type { Values } from "./dump.js";
import type { Job } from "./job.js";

interface Writer {
  path: string;
  writes: string[];
}

/** A form's attributes may hold tags, whose brackets do not end it. */
const FORM = /<form\b(?:[%$]>|[^>]){0,2000}>/gi;
const INCLUDE = /path\s*=\s*["'{]+(\/[^"'{}<\s]+)/g;
const LOGIN_CHECK = /<%\s*IdentifyUser\b(?:(?!<%\s*IdentifyUser\b)[\s\S]){0,2000}?%>/g;
const COMMENT = /<!--(?!\/\/)[\s\S]*?(-->|$)/g;

export function pageAccessOf({ report }: Job, templates: { path: string; text: string }[], writers: Writer[]): Values {
  const texts = new Map(templates.map(({ path, text }) => [path, text.replace(COMMENT, "")]));
  const allForms = [...texts.values()].flatMap(formsIn);
  const writeOnGet: string[] = [];
  const guards: string[][] = [];
  for (const { path, writes } of writers) {
    if (path.includes("/bits/")) continue;
    const included = new Set([path]);
    for (const one of included)
      for (const [, other] of texts.get(one)?.matchAll(INCLUDE) ?? []) included.add(other as string);
    const parts = [...included].map((one) => texts.get(one) ?? "");
    if (writes.includes("content")) guards.push(parts.flatMap(guardsIn));
    const forms = [
      ...parts.flatMap(formsIn).filter(({ action }) => !action),
      ...allForms.filter(({ action }) => action === path),
    ];
    const isByLink = writes.includes("logout") || writes.includes("delete");
    const what = `${path} (${writes.join(", ")})`;
    if (isByLink || !forms.length || forms.some(({ isPost }) => !isPost)) {
      writeOnGet.push(path);
      report.add("access", `${what} is in write_on_get, so it may write on a GET from the same site.`);
    } else report.add("access", `${what} writes only on POST. If a link leads to its write, add it to write_on_get.`);
  }
  const editors = [...new Set(guards.flat())];
  const isClear = editors.length === 1;
  if (isClear)
    report.add(
      "access",
      `Every logged-in user of the type ${editors[0]} may edit and publish content, as the config's editors says.`,
    );
  else if (guards.length)
    report.add(
      "access",
      "No single user type guards the pages that edit content. Nobody can edit until the config's editors names one.",
    );
  return { write_on_get: writeOnGet, editors: isClear ? editors : undefined };
}

function formsIn(text: string) {
  return [...text.matchAll(FORM)].map(([tag]) => ({
    isPost: /\bmethod\s*=\s*["']?post/i.test(tag),
    // Without a literal path as its action, a form is taken to lead back to the page that shows it.
    action: /\baction\s*=\s*["']?(?:<%[^>]*>)?(\/[^"'\s?#<>]*)/i.exec(tag)?.[1]?.replace(/\/$/, "/index.html"),
  }));
}

/** Returns the user types of the checks that turn other visitors away. A check that only greets a user is no guard. */
function guardsIn(text: string): string[] {
  return [...text.matchAll(LOGIN_CHECK)].flatMap(([tag]) => {
    const isGuard = !/\bmode\s*=\s*["']?log/.test(tag) && /\banonymous\.(path|template)\b/.test(tag);
    return (isGuard && /\btype\s*=\s*["']?(\w+)/.exec(tag)?.[1]) || [];
  });
}
