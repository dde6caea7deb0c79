import { quote } from "../../../../api/errors.js";
import { checkLimit, type Limits } from "../../../../api/limits.js";
import { checkLength, invalidTag } from "../../errors.js";
import type { ConditionTree } from "./same-child.js";

const MAX_LENGTH = 10_000;

/**
 * Parses an expression such as "[ [1 and 2] or 3 ]". With `inPairs`, as in XAO, "1 and 2 and 3" needs more brackets.
 */
export function parseExpression(
  text: string,
  conditions: ConditionTree[],
  inPairs: boolean,
  limits: Limits,
): ConditionTree {
  checkLength(text, "expression", MAX_LENGTH);
  const tokens = text.toLowerCase().match(/\d+|[a-z]+|\S/g) ?? [];
  const invalidExpression = (problem: string) => invalidTag(`expression ${problem}: ${quote(text)}`);
  let at = 0;

  function operand(depth: number): ConditionTree {
    const token = tokens[at++];
    if (token === "[") {
      checkLimit(limits, "filter_depth", depth, "the depth of expression");
      const inner = chain(depth + 1);
      if (tokens[at++] !== "]") throw invalidExpression('lacks "]"');
      return inner;
    }
    if (!token || !/^\d/.test(token))
      throw invalidExpression(`has ${token ? quote(token) : "its end"} where a number must be`);
    const condition = conditions[Number(token) - 1];
    if (!condition) throw invalidExpression(`names condition ${token}, which is not given`);
    return condition;
  }

  function chain(depth: number): ConditionTree {
    const parts = [operand(depth)];
    const word = tokens[at];
    while (tokens[at] === "and" || tokens[at] === "or") {
      if (tokens[at++] !== word || (inPairs && parts.length > 1))
        throw invalidExpression("needs brackets around each operator");
      parts.push(operand(depth));
    }
    return parts.length === 1 ? (parts[0] as ConditionTree) : { join: word === "and" ? "all" : "any", parts };
  }

  const tree = chain(1);
  if (at < tokens.length) throw invalidExpression(`has ${quote(tokens[at])} where "and" or "or" must be`);
  return tree;
}
