// Converts templates between the API's messages and the table's rows.
import type { PutTemplateRequest, Template } from "#gen/pages.js";
import { checkLimit, type Limits } from "../../../api/limits.js";
import { digest } from "../../../lib/digest.js";
import type { Syntax } from "../syntax/template.js";

export interface TemplateRow {
  path: string;
  text: string;
  escaping: "auto" | "explicit";
  syntax: Syntax;
}

/** A built-in template has no `update_time`. */
export interface SavedRow extends TemplateRow {
  size: number;
  etag: string;
  update_time?: Date;
}

/** A write needs this much of the template that it replaces. */
export type Summary = Pick<SavedRow, "path" | "etag" | "escaping" | "syntax">;

export function toRow(
  { path, text, escaping, syntax }: Pick<PutTemplateRequest, keyof TemplateRow>,
  field: string,
  limits: Limits,
): TemplateRow {
  checkLimit(limits, "template_bytes", Buffer.byteLength(text), `the size in bytes of ${field}`);
  return {
    path,
    text,
    escaping: escaping === "ESCAPING_EXPLICIT" ? "explicit" : "auto",
    syntax: syntax === "TEMPLATE_SYNTAX_CAM" ? "cam" : "xao",
  };
}

export const asSaved = (row: TemplateRow): SavedRow => ({
  ...row,
  size: Buffer.byteLength(row.text),
  etag: digest(`${row.escaping} ${row.syntax} ${row.text}`).toString("base64url"),
});

export function toTemplate({ path, text, escaping, syntax, size, etag, update_time }: SavedRow): Template {
  return {
    path,
    text,
    escaping: escaping === "auto" ? "ESCAPING_AUTO" : "ESCAPING_EXPLICIT",
    syntax: syntax === "xao" ? "TEMPLATE_SYNTAX_XAO" : "TEMPLATE_SYNTAX_CAM",
    updateTime: update_time,
    etag,
    builtIn: !update_time,
    sizeBytes: size,
  };
}
