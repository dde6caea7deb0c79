/** As Perl reads a number: what the text starts with, or else 0. */
export function leadingNumber(text: string | undefined): number {
  return Number(/^\s*[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?/i.exec(text?.slice(0, 1000) ?? "")?.[0] ?? 0);
}
