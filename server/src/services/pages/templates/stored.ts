import type { Limits } from "../../../api/limits.js";
import { type Parsed, parseTemplate, startOf, type Template } from "../syntax/template.js";
import { isFragment } from "./paths.js";
import type { TemplateRow } from "./rows.js";

/** A template's text, parsed when it is first run. */
export class StoredTemplate {
  /** Without a byte-order mark. */
  readonly text: string;
  private parsed: Parsed | undefined;

  constructor(readonly row: TemplateRow) {
    this.text = row.text.replace(/^\uFEFF/, "");
  }

  /** An explicit fragment may be meant for `unparsed` use alone, as an old site's can be; its faults show when it is run. */
  check(limits: Limits): void {
    if (this.row.escaping === "auto" || !isFragment(this.row.path)) this.ready(limits);
  }

  ready(limits: Limits): Template {
    const origin = startOf(this.row.path);
    this.parsed ??= parseTemplate(this.text, this.row.syntax, origin, limits);
    return { parsed: this.parsed, origin, escapes: this.row.escaping === "auto", holes: [] };
  }
}
