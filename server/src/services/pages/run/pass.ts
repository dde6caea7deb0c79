import { quote } from "../../../api/errors.js";
import { checkLength, invalidTag } from "../errors.js";
import type { Variables } from "../text/text.js";

export const NEVER_PASSED = ["path", "template", "objname", "pass"];
const RULE = /^(!?)([\w.]*)(?:(\*)([\w.]*))?(?:\s*=\s*([\w.]*)(?:(\*)([\w.]*))?)?$/;
const MAX_RULES_LENGTH = 2000;
/** A rule counts each variable that it looks at. Rules that rename could otherwise multiply them without end. */
const MAX_MATCHED = 20_000;
export const MAX_VARIABLE_LENGTH = 200;

/** Returns the variables that the rules of a `pass` argument let through, under their new names. */
export function passedVariables(rules: string, from: Variables): Variables {
  checkLength(rules, "pass", MAX_RULES_LENGTH);
  const result: Variables = new Map();
  let matched = 0;
  for (const rule of (/^(on|1)$/.test(rules) ? "*" : rules).split(";").map((text) => text.trim())) {
    if (!rule) continue;
    const [, not, start = "", star, end = "", oldStart = start, oldStar, oldEnd = ""] = RULE.exec(rule) ?? [];
    const renames = rule.includes("=");
    if (!(start || star) || (renames && (not || star !== oldStar || !(oldStart || oldStar)))) {
      throw invalidTag(`pass has ${quote(rule)}, which is no rule; separate rules with ";"`);
    }
    const tail = renames ? oldEnd : end;
    const names = star ? [...(not ? result : from).keys()] : [oldStart];
    matched += names.length;
    if (matched > MAX_MATCHED)
      throw invalidTag(`the rules of pass go through more than ${MAX_MATCHED} variables in all`);
    for (const name of names) {
      if (!name.startsWith(oldStart) || !name.slice(oldStart.length).endsWith(tail)) continue;
      const value = from.get(name);
      if (not) result.delete(name);
      else if (value) {
        const newName = start + name.slice(oldStart.length, name.length - tail.length) + end;
        if (renames && newName.length > MAX_VARIABLE_LENGTH)
          throw invalidTag(`pass makes a name of more than ${MAX_VARIABLE_LENGTH} characters`);
        result.set(newName, value);
      }
    }
  }
  for (const name of NEVER_PASSED) result.delete(name);
  return result;
}
