import { InvalidArgumentError, Option } from "commander";
import type { Command } from "../shell/command.js";
import { encoding, repeated } from "../shell/options.js";
import { type Existing, MODES } from "./batch-import.js";
import { DELIMITERS } from "./csv-layout.js";
import { zoneClock } from "./dates.js";
import type { SecretFlags } from "./secrets.js";
import { COLUMN_TYPES, type ReadOptions } from "./types.js";

function refuse(advice: string): never {
  throw new InvalidArgumentError(advice);
}

const row = (text: string) => (/^[1-9]\d*$/.test(text) ? Number(text) : refuse("Rows count from 1."));
const rows = (text: string, earlier: number[] = []) => [...earlier, ...text.split(",").map(row)];
const year = (text: string) => (/^[1-8]\d{3}$/.test(text) ? Number(text) : refuse("Give a year, such as 1950."));

function delimiter(text: string): string {
  const named = Object.entries(DELIMITERS).find(([name, sign]) => text === name || text === sign);
  return named?.[1] ?? refuse(`Give one of ${Object.keys(DELIMITERS).join(", ")}.`);
}

function columnType(text: string, earlier: ReadOptions["type"] = []): ReadOptions["type"] {
  const [, column = "", name] = /^(.+)=(\w+)$/s.exec(text) ?? [];
  const type = COLUMN_TYPES.find((known) => known === name);
  return [...earlier, [column, type ?? refuse(`Give a column, "=" and one of ${COLUMN_TYPES.join(", ")}.`)]];
}

function timeZone(text: string): string {
  try {
    zoneClock(text);
    return text;
  } catch {
    return refuse("Give a time zone, such as UTC or Europe/Paris.");
  }
}

export const delimiterFlag = (): Option =>
  new Option("--delimiter <name>", "comma, semicolon, tab or pipe").argParser(delimiter);
export const decimalFlag = (): Option => new Option("--decimal <mark>", "the decimal mark").choices(["point", "comma"]);

const csvFlags = () => [
  delimiterFlag(),
  new Option("--header-row <row>", "the row that names the columns").argParser(row),
  new Option("--columns <a,b,c>", "names for a file without a header, or in place of --header-row's").argParser(
    (text) => text.split(","),
  ),
  new Option("--skip-rows <rows>", "rows to leave out, such as 2,40").argParser(rows),
  new Option("--keep-rows <rows>", "rows that are data, though they look like totals or notes").argParser(rows),
  new Option("--type <column=type>", `${COLUMN_TYPES.join(", ")}; repeatable`).argParser(columnType),
  new Option("--empty <text>", "a text that stands for no value, such as n/a; repeatable").argParser(repeated),
  decimalFlag(),
  new Option("--date-order <order>", "the order of day, month and year").choices(["dmy", "mdy", "ymd"]),
  new Option("--first-year <year>", "the earliest year that two digits may mean").argParser(year),
  new Option("--time-zone <zone>", "the zone of times that have none, such as Europe/Paris").argParser(timeZone),
];

/** The imports of objects and of users share these flags. */
export interface ImportFlags extends ReadOptions, SecretFlags {
  idColumn?: string;
  existing?: Existing;
  dryRun?: boolean;
}

/** Adds the flags that both imports describe alike. `existing` says what --existing applies to. */
export function addImportFlags(command: Command, existing: string): Command {
  command
    .choice("--existing <action>", `${existing} (default: skip identical ones, and stop at others)`, Object.keys(MODES))
    .option("--drop <name>", "leave out this column, or a nested value such as auth.token; repeatable", repeated)
    .option("--keep <name>", "store this as a plain field, though the import asks about it; repeatable", repeated)
    .choice("--format <format>", "the file's format (default: by its name or its start)", ["csv", "jsonl"])
    .option("--encoding <name>", "the file's encoding (default: by its byte-order mark, or else UTF-8)", encoding)
    .option("--sheet <name>", "the sheet to read, where an .xlsx workbook has several");
  for (const flag of csvFlags())
    command.addOption(flag.helpGroup("For CSV and workbooks, where the file is ambiguous:"));
  return command;
}

export const csvFlagsIn = (options: ReadOptions): string[] =>
  csvFlags()
    .filter((flag) => options[flag.attributeName() as keyof ReadOptions] !== undefined)
    .map((flag) => `--${flag.name()}`);
