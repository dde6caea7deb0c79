// Finds the content items that a page names outright, so that the first read fetches them all. Only tags that run
// unconditionally are looked at: those of the running templates, and of the templates that they include with `Page`.
// The names are only a hint. A tag's errors still arise when it runs.
import { PlinthError } from "../../../../api/errors.js";
import type { Call, Scope } from "../../run/call.js";
import type { Render } from "../../run/render.js";
import type { ParsedTemplate } from "../../syntax/template.js";
import type { Node, Tag } from "../../syntax/xao.js";

/** This stands for an argument whose value is not known until its tag runs. */
const COMPUTED = null;

type Argument = string | typeof COMPUTED;

/** These are the items that a template shows, and the paths that it includes. */
interface References {
  items: { name: string; locale: Argument }[];
  paths: Set<string>;
}

/** Returns "" for an argument that the tag lacks. */
function argumentOf({ args }: Tag, name: string): Argument {
  const [text = "", ...more] = args.findLast((argument) => argument.name === name)?.value ?? [];
  return typeof text === "string" && !more.length ? text : COMPUTED;
}

function addReferences(references: References, nodes: Node[]): References {
  for (const node of nodes) {
    if (typeof node === "string" || node.kind !== "call") continue;
    for (const { value } of node.args) addReferences(references, value);
    const [name, path] = [argumentOf(node, "name"), argumentOf(node, "path")];
    if (node.name === "Content" && name) references.items.push({ name, locale: argumentOf(node, "locale") });
    if (node.name === "Page" && path && argumentOf(node, "unparsed") === "")
      references.paths.add(path.replace(/^\/?/, "/"));
  }
  return references;
}

const cachedReferences = new WeakMap<ParsedTemplate, References>();

function referencesOf(parsed: ParsedTemplate): References {
  const references =
    cachedReferences.get(parsed) ??
    addReferences({ items: [], paths: new Set() }, parsed.syntax === "xao" ? parsed.nodes : []);
  cachedReferences.set(parsed, references);
  return references;
}

/** Returns undefined for a template that is missing or invalid. */
function parsedAt({ templates, limits }: Render, path: string): ParsedTemplate | undefined {
  try {
    return templates.find(path)?.ready(limits).parsed;
  } catch (error) {
    if (error instanceof PlinthError) return undefined;
    throw error;
  }
}

/** Collects the names for one render. It looks at each template once, and gives out each tag's name once. */
export class ContentLookahead {
  private readonly seen = new WeakSet<ParsedTemplate>();
  private readonly namesByLocale = new Map<Argument, string[]>();

  /** Returns the names to read with `call`'s own. A computed locale is taken to be the first one that a tag asks for. */
  async take({ render, scope }: Call, locale: string): Promise<string[]> {
    for (let running: Scope | undefined = scope; running; running = running.outer)
      await this.collect(render, running.template.parsed);
    const locales: Argument[] = locale ? [locale, COMPUTED] : [locale];
    return locales.flatMap((key) => this.namesByLocale.get(key)?.splice(0, render.limits.batch_objects) ?? []);
  }

  private async collect(render: Render, parsed: ParsedTemplate | undefined): Promise<void> {
    if (!parsed || this.seen.has(parsed)) return;
    this.seen.add(parsed);
    const { items, paths } = referencesOf(parsed);
    for (const { name, locale } of items) {
      if (!this.namesByLocale.has(locale)) this.namesByLocale.set(locale, []);
      this.namesByLocale.get(locale)?.push(name);
    }
    for (const path of paths) {
      await render.pause();
      await this.collect(render, parsedAt(render, path));
    }
  }
}
