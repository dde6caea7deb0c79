import { invalidTag } from "../errors.js";
import { exactNumber, leadingNumber } from "../numbers.js";
import type { Call, PageObject } from "../run/call.js";
import { type ClipboardValue, fromJson, textOf } from "../run/clipboard.js";
import { isTrue, plain, type Text, trusted } from "../text/text.js";
import { decimalNumber } from "./helpers/arguments.js";
import { showBranch } from "./helpers/branch.js";

type Test = (call: Call, key: string) => boolean | Promise<boolean>;

/** A list or a record counts as true, and equals no text. */
const stringOf = (clip: ClipboardValue | undefined) => clip && plain(textOf(clip) ?? trusted("[record]"));
const setting = lookingUp(async (call, name) => stringOf(fromJson(await call.render.setting(name))));

const TESTS: Record<string, Test> = {
  value: (call, key) => call.isOn(key),
  number: (call, key) => leadingNumber(call.string(key)) !== 0,
  length: (call, key) => call.string(key) !== "",
  secure: ({ render }) => render.visitor.url?.protocol === "https:",
  arg: lookingUp(({ scope }, name) =>
    scope.variables.has(name) ? plain(scope.variables.get(name) as Text) : undefined,
  ),
  cgiparam: lookingUp(({ render }, name) => render.visitor.read().query.get(name)?.[0]),
  cookie: lookingUp(({ render }, name) => render.cookie(name)),
  siteconf: setting,
  siteconfig: setting,
  clipboard: lookingUp(({ render }, name) => stringOf(render.clipboard.get(name))),
};

export const condition: PageObject = async (call) => {
  const keys = [...call.args.keys()].sort();
  if (call.scope.escapes) checkBranches(call, keys);
  for (const key of keys) {
    await call.render.pause();
    const [, label, test = ""] = /^(\w+)\.(\w+)$/.exec(key) ?? [];
    if (Object.hasOwn(TESTS, test) && (await TESTS[test]?.(call, key))) return showBranch(call, `${label}.`);
  }
  return keys.some((key) => /^default\.(template|path|objname)$/.test(key)) ? showBranch(call, "default.") : [];
};
condition.usage = { branch: /^\w+\./, prefixes: [] };

/** A branch whose test is misspelled would never be chosen. */
function checkBranches(call: Call, keys: string[]): void {
  const tests = Object.keys(TESTS);
  for (const key of keys) {
    const label = /^(?!default\.)(\w+)\.(template|path|objname)$/.exec(key)?.[1];
    if (label && !tests.some((test) => call.args.has(`${label}.${test}`)))
      throw invalidTag(`the branch ${label} has no test; the tests are ${tests.join(", ")}`);
  }
}

/** Builds a test that accepts "name", "name=x", "name!x", "name<x" and "name>x". */
function lookingUp(find: (call: Call, name: string) => string | undefined | Promise<string | undefined>): Test {
  return async (call, key) => {
    const { name, operator, wanted } = split(call.args.get(key) as Text);
    const path = (call.path(key, name) as string).trim();
    // An empty name would find the whole config or clipboard.
    const value = path ? await find(call, path) : undefined;
    if (value === undefined || !operator) return isTrue(value);
    if (operator === "=" || operator === "!") return (value === wanted) === (operator === "=");
    const number = call.scope.escapes ? exactNumber(value) : leadingNumber(value);
    const bound = decimalNumber(call, `what ${key} compares with`, wanted);
    return operator === "<" ? number < bound : number > bound;
  };
}

/** Splits a test at its operator. Only the author's text can hold the operator, and guarded text cannot. */
function split(text: Text): { name: Text; operator?: string; wanted?: string } {
  for (const [index, piece] of text.entries()) {
    const at = piece.guard ? -1 : piece.text.search(/[=!<>]/);
    if (at < 0) continue;
    return {
      name: [...text.slice(0, index), { text: piece.text.slice(0, at) }],
      operator: piece.text.charAt(at),
      wanted: (piece.text.slice(at + 1) + plain(text.slice(index + 1))).trim(),
    };
  }
  return { name: text };
}
