// A policy is a definition's rules, parsed, with its `owner_field` written out as rules.
import type { Limits } from "../../../api/limits.js";
import type { Definition } from "../definitions/definition.js";
import { parseRule, type Rule, withoutFilterLimits } from "./rule.js";

export const ACTIONS = ["read", "create", "update", "delete"] as const;
export type Action = (typeof ACTIONS)[number];

/** An action that has no rule is allowed to nobody. */
export type Policy = Partial<Record<Action, Rule>>;

const DEFAULT_OWNER_TYPE = "user";

export const ownerTypeOf = ({ spec }: Definition): string => spec.ownerType || DEFAULT_OWNER_TYPE;

export const hasRules = ({ spec }: Definition): boolean =>
  Boolean(spec.ownerField) || ACTIONS.some((action) => spec.rules?.[action]);

export function ownerRule(definition: Definition): Rule | undefined {
  const field = definition.spec.ownerField;
  if (!field) return undefined;
  return {
    kind: "condition",
    condition: { field, operator: "OPERATOR_EQ", values: [] },
    subject: undefined,
    values: [{ user: { type: ownerTypeOf(definition), field: undefined } }],
  };
}

const policies = new WeakMap<Definition, Policy>();

export function policyOf(definition: Definition, limits: Limits): Policy {
  const known = policies.get(definition);
  if (known) return known;
  const owner = ownerRule(definition);
  const policy: Policy = {};
  for (const action of ACTIONS) {
    const filter = definition.spec.rules?.[action];
    const rule = filter && parseRule(filter, `rules.${action}`, withoutFilterLimits(limits));
    // Whoever creates an object becomes its owner, so a rule for that could add nobody. It narrows instead.
    policy[action] =
      rule && owner ? { kind: action === "create" ? "all" : "any", parts: [owner, rule] } : (rule ?? owner);
  }
  policies.set(definition, policy);
  return policy;
}
