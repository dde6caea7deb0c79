import { checkLength } from "../faults.js";
import type { PageObject } from "../run/call.js";
import { LONGEST_VARIABLE } from "../run/pass.js";
import { sizeOf, trusted } from "../text/text.js";

export const setArg: PageObject = (call) => {
  const name = call.required("name", call.own("name"));
  checkLength(name, "name", LONGEST_VARIABLE);
  const { variables } = call.scope;
  if (variables.has(name) && !call.isOn("override")) return [];
  const value = call.args.get("value") ?? trusted("on");
  call.scope.held.size += sizeOf(value);
  call.render.hold(sizeOf(value));
  variables.set(name, value);
  return [];
};
