import { quote } from "../../../../api/errors.js";
import { invalidTag } from "../../errors.js";
import type { Call } from "../../run/call.js";
import { outside, type Piece, type Text, trusted } from "../../text/text.js";
import { shortString } from "./arguments.js";
import { flagged } from "./pieces.js";

const MAX_LIST_LENGTH = 2000;

/** Repeats the visitor's query values, as a link's query or as a form's hidden fields. */
export async function passQuery(call: Call): Promise<Text> {
  const result = call.trusted("result") || "query";
  if (result !== "query" && result !== "form") throw invalidTag(`result must be query or form, not ${quote(result)}`);
  const { render } = call;
  const left = new Set<string>();
  for await (const name of namesIn(call, "except")) left.add(name);
  const output = render.builder();
  for await (const name of namesIn(call, "params")) {
    for (const value of left.has(name) ? [] : (render.visitor.read().query.get(name) ?? [])) {
      await render.pause();
      output.add(
        await (result === "form" ? field(call, name, value) : pair(call, name, value, output.size ? "&" : "")),
      );
    }
  }
  return output.size ? [...(call.args.get("prefix") ?? []), ...output.finish()] : [];
}

/** A name with a star stands for all the names that have its prefix. */
async function* namesIn(call: Call, argument: string): AsyncGenerator<string> {
  for (const rule of shortString(call, argument, MAX_LIST_LENGTH)?.match(/[^\s,]+/g) ?? []) {
    const [start = "", afterStar] = rule.split("*");
    if (afterStar === undefined) yield rule;
    else {
      for (const name of call.render.visitor.read().query.keys()) {
        await call.render.pause();
        if (name.startsWith(start)) yield name;
      }
    }
  }
}

/** The separator is marked as the values are, so that it is "&amp;" in escaped HTML and "&" anywhere else. */
async function pair(call: Call, name: string, value: string, separator: string): Promise<Text> {
  const key = await flagged(call, outside(name), "q");
  const marked = (text: string) => ({ ...(key[0] as Piece), text });
  return [marked(separator), ...key, marked("="), ...(await flagged(call, outside(value), "q"))];
}

const field = async (call: Call, name: string, value: string): Promise<Text> => [
  ...trusted('<INPUT TYPE="HIDDEN" NAME="'),
  ...(await flagged(call, outside(name), "f")),
  ...trusted('" VALUE="'),
  ...(await flagged(call, outside(value), "f")),
  ...trusted('">'),
];
