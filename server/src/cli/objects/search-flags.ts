// The options of the commands that print objects or entries.
import { Option } from "commander";
import { decimalFlag, delimiterFlag } from "../records/flags.js";
import type { Command } from "../shell/command.js";
import { repeated, wholeNumber } from "../shell/options.js";

/** These flags shape a list of objects, which --count does not print. */
const LISTING_FLAGS = ["out", "format", "delimiter", "decimal", "limit", "fields", "orderBy", "expand"];

export const names = (text: string, earlier: string[] = []) => [
  ...earlier,
  ...text.split(",").map((name) => name.trim()),
];
export const fieldsFlag = () => new Option("--fields <a,b>", "only these fields").argParser(names);
export const expandFlag = () =>
  new Option("--expand <a,b>", "print the targets of these references in place of their ids").argParser(names);

export const addWriteFlags = (command: Command, format: string) =>
  command
    .option("-o, --out <file>", "the file to write (default: standard output)")
    .option("--overwrite", "replace that file if it exists")
    .choice("--format <format>", `default: by the file's name, or ${format}`, ["csv", "jsonl"])
    .addOption(delimiterFlag().helpGroup("For CSV:"))
    .addOption(decimalFlag().helpGroup("For CSV:"));

/** Adds the filter and the options that `objects search` and `content search` share. */
export function addSearchFlags(search: Command, plural: string, example: string): Command {
  search
    .argument("[filter]", `such as '${example}'`)
    .option("--param <name=text>", "the text of a :name in the filter; repeatable", repeated)
    .option("--query <text>", "words to look for in the searchable fields, with the best match first")
    .addOption(
      new Option("--match <words>", "which words of --query must match (default: all, or else some)").choices([
        "all",
        "any",
      ]),
    )
    .option("--order-by <a,-b>", 'fields by priority, "-" for descending', names)
    .addOption(fieldsFlag())
    .addOption(expandFlag())
    .option("--distinct <field>", "only the first match for each value")
    .option("--limit <count>", `the maximum number of ${plural} (default: 100 in a table, or else all)`, wholeNumber(1))
    .addOption(new Option("--count", "print only the number of matches").conflicts(LISTING_FLAGS));
  return addWriteFlags(search, "a table");
}
