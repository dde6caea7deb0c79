// Parts of a command's definition.
import { InvalidArgumentError } from "commander";

/** For `.addHelpText("after", …)`. Each line is what follows "plinth". */
export const examples = (...lines: string[]): string =>
  `\nExample${lines.length > 1 ? "s" : ""}:\n${lines.map((line) => `  plinth ${line}`).join("\n")}`;

/** The parser of an option that is a whole number. */
export const wholeNumber =
  (least: number, most = 2 ** 31 - 1) =>
  (text: string): number => {
    if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
    throw new InvalidArgumentError(`It must be a whole number from ${least} to ${most}.`);
  };

/** The parser of an option that may be given several times. */
export const repeated = (text: string, earlier: string[] = []): string[] => [...earlier, text];
