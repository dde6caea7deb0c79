import { PlinthError } from "../../../../api/errors.js";
import { requireScope } from "../../../../api/scopes.js";
import { escapeHtml } from "../../../../lib/text/escape-html.js";
import type { Call } from "../../run/call.js";
import { markup, outside, type Text, trusted, type Variables } from "../../text/text.js";
import { ifFound } from "../if-found.js";
import type { ContentSnapshot } from "./snapshot.js";

/** These are the form's fields, with their labels. */
const LABELS = {
  name: "Name",
  description: "Description",
  instruction: "Instruction",
  preview_url: "Preview URL",
  comment: "Comment",
  text: "Text",
  mime_type: "MIME type",
};
type Field = keyof typeof LABELS;
type Form = Record<Field, string>;

const REQUIRED: Field[] = ["name", "description"];

/** Shows a form and, once that is filled in, creates and publishes the item. */
export async function add(call: Call, snapshot: ContentSnapshot): Promise<Text> {
  const { query } = call.render.visitor.read();
  const fields = Object.keys(LABELS) as Field[];
  const form = Object.fromEntries(fields.map((field) => [field, query.get(field)?.[0]?.trim() ?? ""])) as Form;
  // The type decides whether the text is escaped, so a guarded form cannot choose it.
  form.mime_type = call.trusted("mime_type") || (call.scope.escapes ? "" : form.mime_type);
  const [template, success] = [call.required("form.template", call.template("form.")), call.template("success.")];
  const problem = query.has("name") ? await create(call, snapshot, form) : "";
  if (problem === undefined) return call.show(success, { NAME: outside(form.name) });

  const variables: Variables = new Map([["ERRSTR", outside(problem)]]);
  for (const field of fields) {
    const value = escapeHtml(form[field]);
    const input =
      field === "text" ? `<textarea name="text">${value}</textarea>` : `<input name="${field}" value="${value}">`;
    const parts = {
      NAME: trusted(field),
      TEXT: trusted(LABELS[field]),
      VALUE: outside(form[field]),
      HTML: markup(input),
      REQUIRED: trusted(Number(REQUIRED.includes(field))),
    };
    for (const [part, text] of Object.entries(parts)) variables.set(`${field.toUpperCase()}.${part}`, text);
  }
  return call.show(template, variables);
}

/** Creates the item, or returns what is wrong with the form. */
async function create(call: Call, snapshot: ContentSnapshot, form: Form): Promise<string | undefined> {
  const missing = REQUIRED.find((field) => !form[field]);
  if (missing) return `${LABELS[missing]} is required`;
  const { render } = call;
  render.recordWrite("content-add");
  // The scope is checked before the first of the three writes, so that no half-created item is left.
  requireScope(render.caller, "content:publish", "content-add");
  const { name, description, instruction, comment, text } = form;
  const item = { name, locale: call.string("locale") ?? "" };
  const author = call.string("author") ?? "";
  try {
    // A withdrawn item exists too, though no view holds it.
    if (await ifFound(snapshot.service.listVersions({ ...item, pageSize: 1 }))) return "An item of that name exists";
    await snapshot.service.updateItem({ ...item, description, instruction, previewUrl: form.preview_url });
    await snapshot.service.saveDraft({ ...item, text, comment, author, mimeType: form.mime_type || "text/plain" });
    const { release } = await snapshot.service.publish({ items: [item], comment, author });
    snapshot.recordWrite(release?.publishTime);
    return undefined;
  } catch (error) {
    if (error instanceof PlinthError && error.reason === "FIELD_INVALID") return error.message;
    throw error;
  }
}
