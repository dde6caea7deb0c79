import { invalidTag } from "../errors.js";
import { numberText, sprintf } from "../numbers.js";
import type { Call, PageObject } from "../run/call.js";
import { derived, trusted } from "../text/text.js";
import { shortString } from "./helpers/arguments.js";
import { calculate, FUNCTIONS, type Token, tokensOf } from "./helpers/arithmetic.js";

/** This length also bounds the time and the depth of brackets. */
const MAX_FORMULA_LENGTH = 1000;
const MAX_VALUE_LENGTH = 100;
const NUMBER = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;

/** `formula` has its values filled in, if they were all read. */
type Outcome = { formula: string; result?: number; code?: string; error?: string };

export const math: PageObject = (call) => {
  const input = call.required("formula", shortString(call, "formula", MAX_FORMULA_LENGTH));
  const { formula, result, code = "", error = "" } = evaluate(call, input);
  let RESULT = call.args.get("default") ?? [];
  if (result !== undefined) {
    RESULT = call.isOn("format")
      ? derived(sprintf(call.string("format") as string, result), call.args.get("format"))
      : trusted(numberText(result));
  }
  if (!call.string("template") && !call.string("path")) {
    if (code && call.scope.escapes && !call.args.has("default")) throw invalidTag(`${error}, and there is no default`);
    return RESULT;
  }
  const [FORMULA = [], ERROR = []] = [formula, error].map((text) => derived(text, call.args.get("formula")));
  return call.show(call.template(), { FORMULA, RESULT, ERROR, ERRCODE: trusted(code) });
};

function evaluate(call: Call, input: string): Outcome {
  const tokens: Token[] = [];
  const failure = (code: string, error: string) => ({ formula: input, code, error });
  let formula = "";
  for (const [index, part] of input.split(/(\{\w+\})/).entries()) {
    if (index % 2) {
      const name = `value.${part.slice(1, -1)}`;
      if (call.scope.escapes && !call.args.has(name)) return failure("VALUE", `The argument ${name} is missing`);
      const text = call.string(name) || "0";
      const value = text.length > MAX_VALUE_LENGTH ? "" : text.replace(/[\s$,_]/g, "");
      if (!NUMBER.test(value)) return failure("VALUE", `Illegal value for '${part}'`);
      tokens.push(Number(value));
      formula += value;
      continue;
    }
    if (/[^\s\w().+*/,-]/.test(part)) return failure("FORMULA", `Illegal formula part '${part}'`);
    for (const [, name] of part.matchAll(/\b(\w+)\s*\(/g))
      if (!FUNCTIONS.has(name)) return failure("FUNCTION", `Illegal function '${name}'`);
    tokens.push(...tokensOf(part));
    formula += part;
  }
  const result = calculate(tokens);
  if (result !== undefined) return { formula, result };
  return { formula, code: "CALCULATE", error: `Unable to calculate '${formula}'` };
}
