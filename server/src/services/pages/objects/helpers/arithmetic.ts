/** A token is a number, an operator, a bracket, a comma or a function's name. */
export type Token = number | string;

const one = (apply: (value: number) => number) => (values: number[]) =>
  values.length === 1 ? apply(values[0] as number) : Number.NaN;

export const FUNCTIONS = new Map<Token | undefined, (values: number[]) => number>([
  ["min", (values) => Math.min(...values)],
  ["max", (values) => Math.max(...values)],
  ["sum", (values) => values.reduce((total, value) => total + value, 0)],
  ["abs", one(Math.abs)],
  ["sqrt", one(Math.sqrt)],
]);

export function tokensOf(text: string): Token[] {
  const matches = text.matchAll(/((?:\d[\d_]*(?:\.[\d_]*)?|\.\d[\d_]*)(?:e[+-]?\d+)?)|\w+|\*\*|\S/gi);
  return Array.from(matches, ([token, number]) => (number ? Number(number.replaceAll("_", "")) : token));
}

/** Returns undefined if the tokens are not a formula, or if a step of it has no finite result. */
export function calculate(tokens: Token[]): number | undefined {
  let at = 0;
  let hasFailed = false;
  const take = (token: string) => tokens[at] === token && ++at > 0;
  const checked = (value: number) => {
    hasFailed ||= !Number.isFinite(value);
    return value;
  };

  function sum(): number {
    let value = product();
    for (;;) {
      if (take("+")) value = checked(value + product());
      else if (take("-")) value = checked(value - product());
      else return value;
    }
  }

  function product(): number {
    let value = signed();
    for (;;) {
      if (take("*")) value = checked(value * signed());
      else if (take("/")) value = checked(value / signed());
      else return value;
    }
  }

  function signed(): number {
    if (take("-")) return -signed();
    if (take("+")) return signed();
    const base = checked(operand());
    return take("**") ? checked(base ** signed()) : base;
  }

  function operand(): number {
    const token = tokens[at++];
    if (typeof token === "number") return token;
    const apply = token === "(" ? one(Number) : FUNCTIONS.get(token);
    if (!apply || (token !== "(" && !take("("))) return Number.NaN;
    const values: number[] = [];
    if (take(")")) return apply(values);
    do values.push(sum());
    while (take(","));
    return take(")") ? apply(values) : Number.NaN;
  }

  const result = sum();
  return hasFailed || at !== tokens.length ? undefined : result;
}
