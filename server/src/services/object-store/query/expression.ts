import type { Expression, Filter, Operator } from "#gen/object_store.js";
import { PlinthError, quote } from "../../../api/errors.js";
import { isRounded } from "../../../api/exact-numbers.js";
import { checkLimit, type Limits } from "../../../api/limits.js";
import { OPERATOR_NAMES } from "../../../api/operator-names.js";
import { countCodePoints } from "../../../lib/text/code-points.js";
import { member, parseField } from "../field-names.js";

const OPERATORS = new Map<string, Operator>([
  ["=", "OPERATOR_EQ"],
  ["==", "OPERATOR_EQ"],
  ["!=", "OPERATOR_NE"],
  ["<>", "OPERATOR_NE"],
  ["<", "OPERATOR_LT"],
  ["<=", "OPERATOR_LE"],
  [">", "OPERATOR_GT"],
  [">=", "OPERATOR_GE"],
  ["in", "OPERATOR_EQ"],
  ["exists", "OPERATOR_EXISTS"],
  ...OPERATOR_NAMES,
]);
const MAX_CHARACTERS = 100_000;
const WORD_END = String.raw`(?![^\s()[\],=!<>"':])`;

const TOKENS = {
  or: new RegExp(`or${WORD_END}`, "iy"),
  and: new RegExp(`and${WORD_END}`, "iy"),
  not: new RegExp(`not${WORD_END}`, "iy"),
  field: /(?:`[^`]*`|[^\s()[\],=!<>"':`])+/y,
  operator: /[=!<>]+|[a-z]+/iy,
  text: /"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'/sy,
  literal: new RegExp(String.raw`(?:-?\d+(?:\.\d+)?(?:[eE][+-]?\d+)?|true|false|null)${WORD_END}`, "y"),
  parameter: /:\w+/y,
  userVariable: /:\w+\.(?:`[^`]*`|[^\s()[\],=!<>"':`])+/y,
  constant: new RegExp(String.raw`(?:true|false)(?=\s*(?:$|\))|\s+(?:and|or)${WORD_END})`, "iy"),
  comma: /,/y,
  open: /\(/y,
  close: /\)/y,
  openList: /[[(]/y,
};

/** In a parsed access rule, this stands for a value such as `:user.id` (see access/rule.ts). */
export class UserVariable {
  constructor(readonly text: string) {}
}

/**
 * Parses a filter expression by recursive descent. "not" binds tightest, then "and", then "or". An access rule may also
 * have the terms "true" and "false", and a user's variable in place of a field or a value.
 */
export function parseExpression(
  expression: Expression,
  where: string,
  limits: Limits,
  { isRule = false } = {},
): Filter {
  return new Parser(expression, `${where}.text`, limits, isRule).parse();
}

class Parser {
  private at = 0;
  private depth = 0;
  private values = 0;
  private readonly text: string;

  constructor(
    private readonly expression: Expression,
    private readonly field: string,
    private readonly limits: Limits,
    private readonly isRule: boolean,
  ) {
    this.text = expression.text;
  }

  parse(): Filter {
    if (this.text.length > MAX_CHARACTERS) this.fail(`is longer than ${MAX_CHARACTERS} characters`, MAX_CHARACTERS);
    const filter = this.either();
    this.skipSpace();
    if (this.at < this.text.length) this.expected('"and", "or" or the end');
    return filter;
  }

  private either(): Filter {
    return this.series("or", "any", () => this.series("and", "all", () => this.term()));
  }

  private series(keyword: "and" | "or", $case: "all" | "any", next: () => Filter): Filter {
    const filters = [next()];
    while (this.take(keyword)) filters.push(next());
    return filters.length === 1 ? (filters[0] as Filter) : { kind: { $case, value: { filters } } };
  }

  private term(): Filter {
    if (this.take("not")) return { kind: { $case: "negate", value: this.nested(() => this.term()) } };
    const constant = this.isRule && this.take("constant")?.toLowerCase();
    if (constant) return { kind: { $case: constant === "true" ? "all" : "any", value: { filters: [] } } };
    if (!this.take("open")) return this.condition();
    const filter = this.nested(() => this.either());
    if (!this.take("close")) this.expected('"and", "or" or ")"');
    return filter;
  }

  private nested(read: () => Filter): Filter {
    checkLimit(this.limits, "filter_depth", ++this.depth, `the depth of ${this.field}`);
    const filter = read();
    this.depth--;
    return filter;
  }

  private condition(): Filter {
    const field = this.userVariable() ?? this.take("field") ?? this.expected("a field");
    try {
      parseField(field, "a field that");
    } catch (error) {
      this.fail(`has ${(error as Error).message}`, this.at - field.length);
    }
    const spelling = this.take("operator") ?? "";
    const operator = OPERATORS.get(spelling.toLowerCase());
    if (!operator) this.expected(`an operator (${[...OPERATORS.keys()].join(" ")})`, this.at - spelling.length);
    const values = operator === "OPERATOR_EXISTS" ? [] : this.list();
    return { kind: { $case: "condition", value: { field, operator, values } } };
  }

  /** Reads one value or a bracketed list. A parameter that is a list gives its elements. */
  private list(): unknown[] {
    const opening = this.take("openList");
    if (!opening) return this.value();
    const closing = opening === "[" ? "]" : ")";
    const values: unknown[][] = [];
    this.skipSpace();
    if (this.text[this.at] !== closing) {
      do values.push(this.value());
      while (this.take("comma"));
    }
    if (this.text[this.at] !== closing) this.expected(`"," or "${closing}"`);
    this.at++;
    return values.flat();
  }

  private value(): unknown[] {
    this.skipSpace();
    const start = this.at;
    const variable = this.userVariable();
    if (variable) return [new UserVariable(variable)];
    const parameter = this.take("parameter");
    const value = parameter ? member(this.expression.params, parameter.slice(1)) : this.literal();
    const hint = this.isRule ? "; the user's id is :user.id" : "";
    if (value === undefined) this.fail(`uses ${parameter}, which params does not have${hint}`, start);
    const values = Array.isArray(value) ? value : [value];
    this.values += values.length;
    checkLimit(this.limits, "filter_values", this.values, `the number of values in ${this.field}`);
    return values;
  }

  private userVariable(): string | undefined {
    return this.isRule ? this.take("userVariable") : undefined;
  }

  private literal(): unknown {
    const start = this.at;
    const plain = this.take("literal");
    if (plain && /^-?\d/.test(plain))
      return isRounded(plain) ? this.fail("has a number that is too large to keep exactly", start) : Number(plain);
    if (plain) return JSON.parse(plain);
    const quoted = this.take("text");
    if (!quoted)
      return /["']/.test(this.text[start] ?? "")
        ? this.fail("has a text with no closing quote", start)
        : this.expected("a value (a quoted text, a number, true, false, null or a :name)");
    const text = quoted.slice(1, -1).replace(/\\(u[\da-f]{4}|.)/gis, (sequence, code: string, offset: number) => {
      if (code === "'") return code;
      return /^(u....|["\\/bfnrt])$/.test(code)
        ? JSON.parse(`"${sequence}"`)
        : this.fail(`has the unknown escape ${sequence}`, start + 1 + offset);
    });
    return text.includes("\0") || !text.isWellFormed()
      ? this.fail("has U+0000 or half a surrogate pair in a text", start)
      : text;
  }

  private take(name: keyof typeof TOKENS): string | undefined {
    this.skipSpace();
    const token = TOKENS[name];
    token.lastIndex = this.at;
    const [found] = token.exec(this.text) ?? [];
    this.at += found?.length ?? 0;
    return found;
  }

  private skipSpace(): void {
    while (/\s/.test(this.text.charAt(this.at))) this.at++;
  }

  private expected(what: string, at = this.at): never {
    const found = at < this.text.length ? quote(this.text.slice(at, at + 20)) : "the end";
    this.fail(`needs ${what}, and has ${found}`, at);
  }

  private fail(problem: string, at: number): never {
    const position = countCodePoints(this.text.slice(0, at)) + 1;
    throw new PlinthError("FIELD_INVALID", `at position ${position}, ${this.field} ${problem}`, {
      field: this.field,
      position: String(position),
    });
  }
}
