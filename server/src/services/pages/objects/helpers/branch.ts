import type { Call } from "../../run/call.js";
import { passedVariables } from "../../run/pass.js";
import { guarded, type Text, type Variables } from "../../text/text.js";

/** Runs Page, or the object that PREFIXobjname names, with the arguments that start with the prefix. */
export function showBranch(call: Call, prefix: string): Promise<Text> {
  const { variables, escapes } = call.scope;
  const objname = call.trusted(`${prefix}objname`) || "Page";
  const args: Variables = new Map();
  const inherit = (name: string, text: Text | undefined) => {
    if (text) args.set(name, escapes ? guarded(text, call.locationOf) : text);
  };
  // Page reads `pass` itself. Any other object gets the passed variables as its arguments.
  if (objname !== "Page" && call.isOn(`${prefix}pass`))
    for (const [name, text] of passedVariables(call.trusted(`${prefix}pass`) as string, variables)) inherit(name, text);
  for (const [key, text] of call.args) {
    if (!key.startsWith(prefix)) continue;
    const name = key.slice(prefix.length);
    if (name.startsWith("pass.")) inherit(name.slice("pass.".length), variables.get(name.slice("pass.".length)));
    else if (name !== "objname") args.set(name, text);
  }
  return call.delegate(objname, args, prefix);
}
