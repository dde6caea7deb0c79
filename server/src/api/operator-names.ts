import type { Operator } from "#gen/object_store.js";

/** XAO's names for the comparisons. ObjectStore's filter expressions and the template object FS of Pages share them. */
export const OPERATOR_NAMES: ReadonlyMap<string, Operator> = new Map([
  ["eq", "OPERATOR_EQ"],
  ["ne", "OPERATOR_NE"],
  ["lt", "OPERATOR_LT"],
  ["le", "OPERATOR_LE"],
  ["gt", "OPERATOR_GT"],
  ["ge", "OPERATOR_GE"],
  ["gtlt", "OPERATOR_GT_LT"],
  ["gtle", "OPERATOR_GT_LE"],
  ["gelt", "OPERATOR_GE_LT"],
  ["gele", "OPERATOR_GE_LE"],
  ["wq", "OPERATOR_WORD"],
  ["ws", "OPERATOR_WORD_START"],
  ["cs", "OPERATOR_CONTAINS"],
  ["sw", "OPERATOR_STARTS_WITH"],
]);
