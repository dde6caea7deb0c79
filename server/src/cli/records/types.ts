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

/** The column of a declared field is read as this type. */
export const COLUMN_TYPE_OF: Partial<Record<FieldType, ColumnType>> = {
  FIELD_TYPE_TEXT: "text",
  FIELD_TYPE_INTEGER: "integer",
  FIELD_TYPE_REAL: "number",
  FIELD_TYPE_BOOLEAN: "boolean",
  FIELD_TYPE_TIME: "time",
  FIELD_TYPE_OBJECT: "json",
  FIELD_TYPE_EMAIL: "text",
  FIELD_TYPE_URL: "text",
  FIELD_TYPE_SLUG: "text",
  FIELD_TYPE_DATE: "date",
  FIELD_TYPE_MARKDOWN: "text",
  FIELD_TYPE_HTML: "text",
  FIELD_TYPE_IMAGE: "text",
};

/** This limit on one row or JSON record bounds the memory that an unclosed quote takes. */
export const MAX_RECORD_BYTES = 128 * 2 ** 20;

/** These columns hold an object's metadata, not its fields. */
export const BUILT_IN = ["#path", "#id", "#create_time", "#update_time"] as const;
export type BuiltIn = (typeof BUILT_IN)[number];

/** These options describe a file. Each has a flag of the same name. */
export interface ReadOptions {
  format?: Format;
  encoding?: string;
  sheet?: string;
  delimiter?: string;
  headerRow?: number;
  columns?: string[];
  skipRows?: number[];
  keepRows?: number[];
  /** A column is given by its name, or by its position from 1. */
  type?: [column: string, type: ColumnType][];
  empty?: string[];
  decimal?: DecimalMark;
  dateOrder?: DateOrder;
  firstYear?: number;
  timeZone?: string;
}

/** Returns the name and type that a command expects for a CSV column with this header. The user's flags take precedence. */
export type Expectation = (header: string) => Expected | undefined;

interface Expected {
  name?: string;
  type?: ColumnType;
  /** The column may hold passwords, which are not trimmed without asking. */
  isPassword?: boolean;
}

export interface FileRecord {
  /** This is the record's row in a spreadsheet, or the line on which a JSON record starts. */
  at: number;
  /** An empty cell gives no value. */
  values: Record<string, unknown>;
  builtIn: Partial<Record<BuiltIn, string>>;
}

export interface RecordFile {
  /** This is what a record's `at` counts. */
  unit: "row" | "line" | "user";
  /** These notes tell the user what was inferred, such as the rows that were left out and the columns' types. */
  notes: string[];
  /** Starts at the top with each call. A bad value throws when it is reached, so read all once before acting. */
  records(): AsyncIterable<FileRecord>;
}
