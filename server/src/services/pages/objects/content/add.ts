import { PlinthError } from "../../../../api/errors.js";
import { requireScope } from "../../../../api/scopes.js";
import type { Call } from "../../run/call.js";
import { outside, type Text } from "../../text/text.js";
import { ifFound } from "../if-found.js";
import { AddForm } from "./add-form.js";
import type { ContentSnapshot } from "./snapshot.js";

/** Shows a form and, once that is filled in, creates and publishes the item. */
export async function add(call: Call, snapshot: ContentSnapshot): Promise<Text> {
  const form = new AddForm(call);
  // The type decides whether the text is escaped, so a guarded form cannot choose it.
  form.values.mime_type = call.trusted("mime_type") || (call.scope.escapes ? "" : form.values.mime_type);
  const [template, success] = [call.required("form.template", call.template("form.")), call.template("success.")];
  if (form.isSubmitted && form.validate() && (await create(call, snapshot, form)))
    return call.show(success, { NAME: outside(form.values.name) });
  return call.show(template, await form.variables());
}

/** Creates the item, or notes on the form why it cannot and returns false. */
async function create(call: Call, snapshot: ContentSnapshot, form: AddForm): Promise<boolean> {
  const { render } = call;
  render.recordWrite("content-add");
  // The scope is checked before the first of the three writes, so that no half-created item is left.
  requireScope(render.caller, "content:publish", "content-add");
  const { name, description, instruction, comment, text, preview_url, mime_type } = form.values;
  const item = { name, locale: call.string("locale") ?? "" };
  const author = call.string("author") ?? "";
  try {
    // A withdrawn item exists too, though no view holds it.
    if (await ifFound(snapshot.service.listVersions({ ...item, pageSize: 1 }))) {
      form.refuse(call.scope.escapes ? "An item of that name exists" : "That name is already in use", "name");
      return false;
    }
    await snapshot.service.updateItem({ ...item, description, instruction, previewUrl: preview_url });
    await snapshot.service.saveDraft({ ...item, text, comment, author, mimeType: mime_type || "text/plain" });
    const { release } = await snapshot.service.publish({ items: [item], comment, author });
    snapshot.recordWrite(release?.publishTime);
    return true;
  } catch (error) {
    if (!(error instanceof PlinthError && error.reason === "FIELD_INVALID")) throw error;
    form.refuse(error.message, error.metadata.field);
    return false;
  }
}
