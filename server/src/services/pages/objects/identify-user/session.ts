import type { Call } from "../../run/call.js";
import { fromJson, jsonAt, textOf } from "../../run/clipboard.js";
import { outside, type Text } from "../../text/text.js";
import { showItems } from "../helpers/items.js";
import type { VisitorSession } from "./visitor-session.js";

export async function showData(call: Call, visit: VisitorSession): Promise<Text> {
  const name = call.required("name", call.path("name"));
  const { data } = await visit.session();
  return textOf(fromJson(jsonAt(data, name))) ?? call.args.get("default") ?? [];
}

/** Shows the session's status messages. A second tag in the same render shows them again. */
export async function showMessages(call: Call, visit: VisitorSession): Promise<Text> {
  // The template is checked before the messages are taken, or an error would lose them.
  call.required("template", call.template());
  const { messages: taken } = await visit.service.takeStatusMessages(visit.key);
  call.render.hold(taken.join("").length);
  visit.messages = [...visit.messages, ...taken];
  return showItems(call, visit.messages, (message) => new Map([["MESSAGE", outside(message)]]));
}

/** A visitor who has no session gets an anonymous one. */
export async function addMessage(call: Call, visit: VisitorSession): Promise<Text> {
  const message = call.required("message", call.string("message"));
  if (!(await visit.session()).id) visit.accept(await visit.service.startSession({ userType: visit.type }));
  await visit.service.addStatusMessage({ ...visit.key, message });
  return [];
}
