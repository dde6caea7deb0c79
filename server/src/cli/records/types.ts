import type { FieldType } from "#sdk";

export const COLUMN_TYPES = [
  "text",
  "verbatim",
  "number",
  "integer",
  "boolean",
  "date",
  "time",
  "json",
  "skip",
] as const;
export type ColumnType = (typeof COLUMN_TYPES)[number];
export type Format = "csv" | "jsonl";
export type DecimalMark = "point" | "comma";
export type DateOrder = "dmy" | "mdy" | "ymd";

/** How the column of a declared field is read. */
export const COLUMN_TYPE_OF: Partial<Record<FieldType, ColumnType>> = {
  FIELD_TYPE_TEXT: "text",
  FIELD_TYPE_INTEGER: "integer",
  FIELD_TYPE_REAL: "number",
  FIELD_TYPE_BOOLEAN: "boolean",
  FIELD_TYPE_TIME: "time",
};

/** The most that one row or JSON record may hold, which bounds the memory that an unclosed quote takes. */
export const MAX_RECORD_BYTES = 128 * 2 ** 20;

/** Columns that are about the object, and are none of its fields. */
export const BUILT_IN = ["#path", "#id", "#create_time", "#update_time"] as const;
export type BuiltIn = (typeof BUILT_IN)[number];

/** What the user says about a file. Each has a flag of the same name. */
export interface ReadOptions {
  format?: Format;
  encoding?: string;
  sheet?: string;
  delimiter?: string;
  headerRow?: number;
  columns?: string[];
  skipRows?: number[];
  keepRows?: number[];
  /** By a column's name, or its position from 1. */
  type?: [column: string, type: ColumnType][];
  empty?: string[];
  decimal?: DecimalMark;
  dateOrder?: DateOrder;
  firstYear?: number;
  timeZone?: string;
}

/** What the command knows of a CSV column, by its header: the name to give it, and its type. Flags come first. */
export type Expectation = (header: string) => Expected | undefined;

interface Expected {
  name?: string;
  type?: ColumnType;
  /** It may hold passwords, which are not trimmed without asking. */
  isPassword?: boolean;
}

export interface FileRecord {
  /** The row, as a spreadsheet counts, or the line on which a JSON record starts. */
  at: number;
  /** An empty cell gives no value. */
  values: Record<string, unknown>;
  builtIn: Partial<Record<BuiltIn, string>>;
}

export interface Records {
  /** What `at` counts. */
  unit: "row" | "line";
  /** What was decided for the user, to be shown: rows left out, the columns' types. */
  notes: string[];
  /** Starts at the top with each call. A bad value throws when it is reached, so read all once before acting. */
  records(): AsyncIterable<FileRecord>;
}
