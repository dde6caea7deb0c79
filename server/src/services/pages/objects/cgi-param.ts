import type { Call, PageObject } from "../run/call.js";
import { fromVisitor, outside, type Piece, slices, type Text, trusted } from "../text/text.js";
import { trimmed } from "./helpers/pieces.js";

export const cgiParam: PageObject = async (call) => {
  const name = call.required("name", call.string("name") || call.string("param"));
  const values = call.render.visitor.read().query.get(name);
  if (!values) return cleaned(call, call.args.get("default") ?? outside(""));
  const template = call.template();
  if (!template) return cleaned(call, fromVisitor(values[0] as string));

  const output = call.render.builder();
  for (const [index, value] of values.entries()) {
    const VALUE = await cleaned(call, fromVisitor(value));
    output.add(await call.show(template, { VALUE, INDEX: trusted(index), SIZE: trusted(values.length) }));
  }
  return output.finish();
};

/** Cleans a value as XAO does. Under automatic escaping, the value keeps its angle brackets. */
async function cleaned(call: Call, input: Text): Promise<Text> {
  const pieces: Piece[] = [];
  for (const piece of slices(input)) {
    await call.render.pause();
    let text = call.isOn("keep_zeros") ? piece.text : piece.text.replaceAll("\0", " ");
    if (!call.scope.escapes && !call.isOn("dont_sanitize")) text = text.replace(/[<>]/g, " ");
    pieces.push({ ...piece, text });
  }
  return call.isOn("keep_spaces") ? pieces : trimmed(pieces);
}
