// Finds the pages that the old site expects to write on a GET request. A page that can write is among them, unless the forms
// that lead to it all use POST. A page that logs out or deletes is usually reached by a link, so it is always among them.
import type { Job } from "./job.js";

interface Writer {
  path: string;
  writes: string[];
}

/** A form's attributes may hold tags, whose brackets do not end it. */
const FORM = /<form\b(?:<[%$][^>]{0,500}>|[^>]){0,2000}>/gi;
const INCLUDE = /path\s*=\s*["'{]+(\/[^"'{}<\s]+)/g;

export function pagesThatWriteOnGet({ report }: Job, templates: { path: string; text: string }[], writers: Writer[]): string[] {
  const texts = new Map(templates.map(({ path, text }) => [path, text]));
  const formsIn = (text = "") =>
    [...text.matchAll(FORM)].map(([tag]) => ({
      isPost: /\bmethod\s*=\s*["']?post/i.test(tag),
      // Without a literal path as its action, a form is taken to lead back to the page that shows it.
      action: /\baction\s*=\s*["']?(?:<%[^>]*>)?(\/[^"'\s?#<>]*)/i.exec(tag)?.[1]?.replace(/\/$/, "/index.html"),
    }));
  const allForms = templates.flatMap(({ text }) => formsIn(text));
  const allowed: string[] = [];
  for (const { path, writes } of writers) {
    if (path.includes("/bits/")) continue;
    const included = new Set([path]);
    for (const one of included) for (const [, other] of texts.get(one)?.matchAll(INCLUDE) ?? []) included.add(other as string);
    const own = [...included].flatMap((one) => formsIn(texts.get(one))).filter(({ action }) => !action);
    const forms = [...own, ...allForms.filter(({ action }) => action === path)];
    const isByLink = writes.includes("logout") || writes.includes("delete");
    const what = `${path} (${writes.join(", ")})`;
    if (isByLink || !forms.length || forms.some(({ isPost }) => !isPost)) {
      allowed.push(path);
      report.add("write_on_get", `${what} is in write_on_get, so it may write on a GET from the same site.`);
    } else report.add("write_on_get", `${what} writes only on POST. If a link leads to its write, add it to write_on_get.`);
  }
  return allowed;
}
