import { quote } from "../../../../api/errors.js";
import { checkLimit, type Limits } from "../../../../api/limits.js";
import { checkLength, fault } from "../../faults.js";
import type { Tree } from "./same-child.js";

const LONGEST = 10_000;

/** "[ [1 and 2] or 3 ]". With `inPairs`, as in XAO, brackets cannot hold a chain such as "1 and 2 and 3". */
export function parseExpression(text: string, conditions: Tree[], inPairs: boolean, limits: Limits): Tree {
  checkLength(text, "expression", LONGEST);
  const tokens = text.toLowerCase().match(/\d+|[a-z]+|\S/g) ?? [];
  const refusal = (problem: string) => fault(`expression ${problem}: ${quote(text)}`);
  let at = 0;

  function operand(depth: number): Tree {
    const token = tokens[at++];
    if (token === "[") {
      checkLimit(limits, "filter_depth", depth, "the depth of expression");
      const inner = chain(depth + 1);
      if (tokens[at++] !== "]") throw refusal('lacks "]"');
      return inner;
    }
    if (!token || !/^\d/.test(token)) throw refusal(`has ${token ? quote(token) : "its end"} where a number must be`);
    const condition = conditions[Number(token) - 1];
    if (!condition) throw refusal(`names condition ${token}, which is not given`);
    return condition;
  }

  function chain(depth: number): Tree {
    const parts = [operand(depth)];
    const word = tokens[at];
    while (tokens[at] === "and" || tokens[at] === "or") {
      if (tokens[at++] !== word || (inPairs && parts.length > 1)) throw refusal("needs brackets around each operator");
      parts.push(operand(depth));
    }
    return parts.length === 1 ? (parts[0] as Tree) : { join: word === "and" ? "all" : "any", parts };
  }

  const tree = chain(1);
  if (at < tokens.length) throw refusal(`has ${quote(tokens[at])} where "and" or "or" must be`);
  return tree;
}
