import type { Limits } from "../../../api/limits.js";
import { type ParsedTemplate, parseTemplate, startOf, type Template } from "../syntax/template.js";
import { isFragment } from "./paths.js";
import type { TemplateRow } from "./rows.js";

/** Holds a template's text, and parses it when it is first run. */
export class StoredTemplate {
  /** The text has no byte-order mark. */
  readonly text: string;
  private parsed: ParsedTemplate | undefined;

  constructor(readonly row: TemplateRow) {
    this.text = row.text.replace(/^\uFEFF/, "");
  }

  /** Checks the syntax, except in an explicit fragment, which an old site may only ever include `unparsed`. */
  check(limits: Limits): void {
    if (this.row.escaping === "auto" || !isFragment(this.row.path)) this.ready(limits);
  }

  ready(limits: Limits): Template {
    const origin = startOf(this.row.path);
    this.parsed ??= parseTemplate(this.text, this.row.syntax, origin, limits);
    return { parsed: this.parsed, origin, escapes: this.row.escaping === "auto", holes: [] };
  }
}
