// Builds a filter from index_N, compare_N and value_N. It builds a tree and no text, so a value cannot inject anything.
import type { FieldDefinition, Filter } from "#gen/object_store.js";
import { quote } from "../../../../api/errors.js";
import { isRounded } from "../../../../api/exact-numbers.js";
import { checkLimit } from "../../../../api/limits.js";
import { OPERATOR_NAMES } from "../../../../api/operator-names.js";
import { invalidTag } from "../../errors.js";
import { exactNumber, leadingNumber } from "../../numbers.js";
import type { Call } from "../../run/call.js";
import { isDistrusted, isTrue, type Text } from "../../text/text.js";
import { parseExpression } from "./expression.js";
import { type ConditionTree, storeField, toFilter } from "./same-child.js";
import { isNumeric, type Schema } from "./schema.js";

export function filterOf(call: Call, schema: Schema): Filter | undefined {
  const { limits } = call.render;
  const conditions: ConditionTree[] = [];
  for (let number = 1; call.trusted(`index_${number}`); number++) {
    checkLimit(limits, "filter_conditions", number, "the number of conditions");
    conditions.push(conditionOf(call, schema, number));
  }
  const stray = [...call.args.keys()].find((name) => Number(/^index_(\d+)$/.exec(name)?.[1]) > conditions.length + 1);
  if (stray && !schema.isStrict) throw invalidTag(`there is ${stray}, but no index_${conditions.length + 1}`);
  const expression = call.trusted("expression")?.trim();
  if (!expression && conditions.length > 1)
    throw invalidTag("several conditions need an expression, such as [1 and 2]");
  const tree = expression ? parseExpression(expression, conditions, schema.isStrict, limits) : conditions[0];
  return tree && toFilter(tree, limits, schema.isStrict);
}

function conditionOf(call: Call, schema: Schema, number: number): ConditionTree {
  const compare = call.required(`compare_${number}`, call.trusted(`compare_${number}`)?.trim()).toLowerCase();
  const operator = OPERATOR_NAMES.get(compare);
  if (!operator)
    throw invalidTag(
      `compare_${number} must be one of ${[...OPERATOR_NAMES.keys()].join(", ")}, not ${quote(compare)}`,
    );
  const { limits } = call.render;
  const value = call.required(`value_${number}`, call.args.get(`value_${number}`));
  const texts = alternatives(value, limits.filter_values + 1);
  const isRange = compare.length === 4;
  if (isRange && texts.length !== 2) throw invalidTag(`value_${number} must be "low|high" for ${compare}`);
  const fields = (call.trusted(`index_${number}`) as string).split("|").map((field) => field.trim());
  checkLimit(limits, "filter_conditions", fields.length, `the number of fields in index_${number}`);
  checkLimit(limits, "filter_values", texts.length, `the number of values read from value_${number}`);
  const values = ["wq", "ws", "cs", "sw"].includes(compare) && searchTerms(texts, compare, limits.filter_values + 1);
  if (values) checkLimit(limits, "filter_values", values.length, `the number of words read from value_${number}`);

  const parts = fields.flatMap((field) => {
    const declared = schema.field(storeField(field));
    if (values) return { field, operator, values };
    // The store finds nothing for a value of another type, whereas XAO searches for 0 or true.
    const candidates = texts.map((text) =>
      schema.isStrict || fitsType(text, declared)
        ? typedValues(text, declared, compare === "eq" || compare === "ne")
        : [text],
    );
    if (!isRange) return { field, operator, values: candidates.flat() };
    const [lows = [], highs = []] = candidates;
    return lows.slice(0, highs.length).map((low, at) => ({ field, operator, values: [low, highs[at]] }));
  });
  return parts.length === 1 ? (parts[0] as ConditionTree) : { join: "any", parts };
}

/** Splits a value at the author's "|", into at most `max` parts. A "|" in guarded text is an ordinary character. */
function alternatives(text: Text, max: number): string[] {
  const all = [""];
  for (const piece of text) {
    const parts = isDistrusted(piece) ? [piece.text] : piece.text.split("|", max);
    all[all.length - 1] += parts[0] as string;
    for (const part of parts.slice(1)) all.push(part);
    if (all.length >= max) break;
  }
  return all;
}

/** Returns the terms to search for, reading at most `max` words. An empty term counts only if there is no other. */
function searchTerms(texts: string[], compare: string, max: number): string[] {
  const input = (compare.startsWith("w") ? texts.join(" ").trim().split(/\s+/, max) : texts).filter(Boolean);
  return input.length || compare === "wq" ? input : [""];
}

function fitsType(text: string, declared: FieldDefinition | undefined): boolean {
  if (isNumeric(declared)) return !Number.isNaN(exactNumber(text));
  return declared?.type !== "FIELD_TYPE_BOOLEAN" || ["1", "true", "on", "0", "false", ""].includes(text);
}

/**
 * Converts text to the field's type, as the store matches no other. For an undeclared field, it returns every reading.
 */
function typedValues(text: string, declared: FieldDefinition | undefined, isEquality: boolean): unknown[] {
  const number = Math.max(-Number.MAX_VALUE, Math.min(leadingNumber(text), Number.MAX_VALUE));
  // As a double, the integer would find the objects that hold a neighbouring number.
  if (/^\s*[+-]?\d+\s*$/.test(text) && isRounded(text) && isEquality) return [text];
  if (isNumeric(declared)) return [number];
  if (declared?.type === "FIELD_TYPE_BOOLEAN") return [isTrue(text) && text !== "false"];
  if (declared && declared.type !== "FIELD_TYPE_UNSPECIFIED") {
    // As in MySQL, a collation that folds also ignores spaces at the end.
    const pads = isEquality && declared.collation.includes("IGNORE") && text.endsWith(" ");
    return pads ? [text, text.trimEnd()] : [text];
  }
  const candidates: unknown[] = text.trim() && Number(text) === number ? [text, number] : [text];
  if (isEquality && ["true", "1", "false", "0"].includes(text)) candidates.push(text === "true" || text === "1");
  return candidates;
}
