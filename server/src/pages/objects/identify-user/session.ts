import type { Call } from "../../run/call.js";
import { fromJson, jsonAt, textOf } from "../../run/clipboard.js";
import { outside, type Text, trusted } from "../../text/text.js";
import type { Visit } from "./visit.js";

export async function showData(call: Call, visit: Visit): Promise<Text> {
  const name = call.required("name", call.path("name"));
  const { data } = await visit.session();
  return textOf(fromJson(jsonAt(data, name))) ?? call.args.get("default") ?? [];
}

/** A second tag of the same render shows them again. */
export async function showMessages(call: Call, visit: Visit): Promise<Text> {
  const { render } = call;
  const row = call.required("template", call.template());
  const separator = call.template("separator.");
  const { messages: taken } = await visit.service.takeStatusMessages(visit.key);
  render.hold(taken.join("").length);
  visit.messages = [...visit.messages, ...taken];
  const { messages } = visit;
  const SIZE = trusted(messages.length);
  if (!messages.length) return call.show(call.template("default."), { SIZE });
  const output = render.builder();
  output.add(await call.show(call.template("header."), { SIZE }));
  for (const [index, message] of messages.entries()) {
    const variables = { MESSAGE: outside(message), INDEX: trusted(index), SIZE };
    if (index) output.add(await call.show(separator, variables));
    output.add(await call.show(row, variables));
  }
  output.add(await call.show(call.template("footer."), { SIZE }));
  return output.finish();
}

/** A visitor who has no session gets an anonymous one. */
export async function addMessage(call: Call, visit: Visit): Promise<Text> {
  const message = call.required("message", call.string("message"));
  if (!(await visit.session()).id) visit.accept(await visit.service.startSession({ userType: visit.type }));
  await visit.service.addStatusMessage({ ...visit.key, message });
  return [];
}
