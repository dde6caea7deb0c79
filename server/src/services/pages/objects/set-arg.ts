import { checkLength } from "../errors.js";
import type { PageObject } from "../run/call.js";
import { MAX_VARIABLE_LENGTH } from "../run/pass.js";
import { sizeOf, trusted } from "../text/text.js";

export const setArg: PageObject = (call) => {
  const name = call.required("name", call.trusted("name"));
  checkLength(name, "name", MAX_VARIABLE_LENGTH);
  const { variables } = call.scope;
  if (variables.has(name) && !call.isOn("override")) return [];
  const value = call.args.get("value") ?? trusted("on");
  call.scope.held.size += sizeOf(value);
  call.render.hold(sizeOf(value));
  variables.set(name, value);
  return [];
};
