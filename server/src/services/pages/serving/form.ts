// Decodes a query string or a posted form.
import { isUtf8 } from "node:buffer";
import type { PageServing, RenderPageRequest } from "#gen/pages.js";
import { invalidField } from "../../../api/errors.js";
import { decodeText } from "../../../lib/text/decode.js";

const MAX_FIELDS = 10_000;

/** Adds the visitor's values to the request's query. A name that the request has itself keeps that value. */
export function withFormValues(
  request: RenderPageRequest,
  { form, queryString }: PageServing,
  charset: string,
): RenderPageRequest {
  const encoded = form ? Buffer.from(form) : Buffer.from(queryString);
  const fields = encoded.toString("latin1").split("&", MAX_FIELDS + 1);
  if (fields.length > MAX_FIELDS)
    throw invalidField(form ? "serving.form" : "serving.query_string", `has more than ${MAX_FIELDS} fields`);
  const sent = new Map<string, string[]>();
  for (const field of fields.filter(Boolean)) {
    const equals = field.includes("=") ? field.indexOf("=") : field.length;
    const name = decoded(field.slice(0, equals), charset);
    if (!sent.has(name)) sent.set(name, []);
    sent.get(name)?.push(decoded(field.slice(equals + 1), charset));
  }
  const [query, repeatedQuery] = [{ ...request.query }, { ...request.repeatedQuery }];
  for (const [name, values] of sent) {
    if (name === "__proto__" || Object.hasOwn(query, name) || Object.hasOwn(repeatedQuery, name)) continue;
    if (values.length > 1) repeatedQuery[name] = { values };
    else query[name] = values[0] as string;
  }
  return { ...request, query, repeatedQuery };
}

/** Pages are sent as UTF-8, so their forms come back as that. Links from before a site's move have its old charset. */
function decoded(text: string, charset: string): string {
  const toByte = (_: string, hex: string) => String.fromCharCode(Number.parseInt(hex, 16));
  const bytes = Buffer.from(text.replaceAll("+", " ").replace(/%([\da-f]{2})/gi, toByte), "latin1");
  return !charset || isUtf8(bytes) ? bytes.toString() : decodeText(bytes, charset, { lenient: true });
}
