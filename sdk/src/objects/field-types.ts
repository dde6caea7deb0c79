// These types check the field names of a query against the type of a collection. A query's method infers the names
// that it was given, and the parameter's type then becomes the valid names, or a sentence that says what is wrong.
import type { FieldsBehind } from "./reference-types.js";

type Scalar = string | number | boolean | Date | null | undefined;

/** Paths are followed through this many objects and lists. Anything deeper is unchecked, so a recursive type ends. */
type MaxDepth = 5;

/** A query's paths are checked through this many references. Beyond them, any name is taken. */
type MaxHops = 2;

/** Lists each path within `Value` as `[path, type]`. A path may lead through lists and references if `InQuery` is true. */
type Entries<
  Value,
  InQuery extends boolean,
  Prefix extends string = "",
  Depth extends 0[] = [],
  Hops extends 0[] = [],
> = Value extends Scalar
  ? InQuery extends true
    ? Followed<FieldsBehind<Value>, Prefix, Depth, Hops>
    : never
  : Depth["length"] extends MaxDepth
    ? [`${Prefix}${string}`, unknown]
    : Value extends readonly (infer Item)[]
      ? InQuery extends true
        ? Entries<Item, InQuery, Prefix, [...Depth, 0], Hops>
        : never
      : TakesAnyName<Value> extends true
        ? [`${Prefix}${string}`, unknown] | NamedEntries<Value, InQuery, Prefix, Depth, Hops>
        : {
            [Name in keyof Value & (string | number)]:
              | [`${Prefix}${Name}`, Value[Name]]
              | Entries<Value[Name], InQuery, `${Prefix}${Name}.`, [...Depth, 0], Hops>;
          }[keyof Value & (string | number)];

/** A type that takes any name may also name some fields, as that of a definition which is not strict does. */
type NamedEntries<Value, InQuery extends boolean, Prefix extends string, Depth extends 0[], Hops extends 0[]> = {
  [Name in keyof Value as Name extends string ? (string extends Name ? never : Name) : never]: Value[Name];
} extends infer Named
  ? [keyof Named] extends [never]
    ? never
    : Entries<Named, InQuery, Prefix, Depth, Hops>
  : never;

type Followed<Fields, Prefix extends string, Depth extends 0[], Hops extends 0[]> = [Fields] extends [never]
  ? never
  : Hops["length"] extends MaxHops
    ? [`${Prefix}${string}`, unknown]
    : Entries<Fields, true, Prefix, Depth, [...Hops, 0]> | BuiltIn<Prefix>;

type BuiltIn<Prefix extends string> = [`${Prefix}#id`, string] | [`${Prefix}#${"create" | "update"}_time`, Date];

/** This is true of a record, and of `unknown` and `object`, which name no field. */
type TakesAnyName<Value> = string extends keyof Value ? true : [keyof Value] extends [never] ? true : false;

type QueryEntries<Fields> = Entries<Fields, true> | BuiltIn<"">;

/** The fields that a query can name: nested ones by their paths, and the built-in ones. */
export type FieldName<Fields> = QueryEntries<Fields>[0];

/** The fields that a write can name by their paths, which lead through no list. */
export type WritableField<Fields> = Entries<Fields, false>[0];

/** The value that a write can give to such a field. A time may also be given as text. */
export type WrittenValue<Fields, Name> =
  ValueAt<Entries<Fields, false>, Name> extends infer Value ? (Value extends Date ? Date | string : Value) : never;

/** The fields that can be expanded. */
export type ReferenceName<Fields> = References<Entries<Fields, true>>;
type References<Entry> = Entry extends [infer Path extends string, infer Value]
  ? unknown extends Value
    ? Path
    : [FieldsBehind<ItemOf<Value>>] extends [never]
      ? never
      : Path
  : never;
type ItemOf<Value> = Value extends readonly (infer Item)[] ? Item : Value;

/** The fields that hold text. Nothing in a type tells Markdown or HTML from other text. */
export type TextName<Fields> = Texts<Entries<Fields, true>>;
type Texts<Entry> = Entry extends [infer Path extends string, infer Value]
  ? string extends ItemOf<Value>
    ? Path
    : never
  : never;

/** The fields that can be incremented. */
export type NumericField<Fields> = Numeric<Entries<Fields, false>>;
type Numeric<Entry> = Entry extends [infer Path extends string, infer Value]
  ? unknown extends Value
    ? Path
    : [Extract<Value, number>] extends [never]
      ? never
      : Path
  : never;

/**
 * A name is taken on trust if it is only known at run time, as the result of `fieldPath` is, if it is quoted, or if
 * it leads to a child or a parent, whose type is not known.
 */
export type IsTrusted<Name extends string> = Name extends `${string}${"/" | "`"}${string}`
  ? true
  : Record<never, never> extends Record<Name, true>
    ? true
    : false;

/** Keeps a name that is valid. Any other becomes the valid ones, which the compiler then lists in its message. */
export type OneOf<Valid, Name extends string> = Name extends unknown
  ? IsTrusted<Name> extends true
    ? Name
    : Name extends Valid
      ? Name
      : Valid
  : never;

/** The types of value that can match a field. A list matches by its items, and a time is stored as text. */
export type Operand<Fields, Name> = OperandOf<ValueAt<QueryEntries<Fields>, Name>>;

/** A field that the type names comes before the wildcards that also match it. */
type ValueAt<Entry, Name> = [Extract<Entry, [Name, unknown]>] extends [never]
  ? MatchingValue<Entry, Name>
  : MatchingValue<Extract<Entry, [Name, unknown]>, Name>;

type MatchingValue<Entry, Name> = Entry extends [infer Path, infer Value] ? (Name extends Path ? Value : never) : never;

type OperandOf<Value> = unknown extends Value
  ? string | number | boolean | Date
  : Value extends readonly (infer Item)[]
    ? Item extends readonly unknown[]
      ? OperandOf<unknown>
      : OperandOf<Item>
    : Value extends string | Date
      ? string | Date
      : Widened<Value>;

/** Turns a literal type into its primitive, and drops what is no scalar. */
export type Widened<Value> = Value extends string
  ? string
  : Value extends number
    ? number
    : Value extends boolean
      ? boolean
      : Extract<Value, Date>;

export type NoSuchField<Name extends string> = `${Name} is not a field of this collection`;

/** Says that a field never holds a literal value, given as text, or is `never` if it may. */
export type LiteralProblem<Fields, Name extends string, Literal extends string> =
  Name extends FieldName<Fields>
    ? Literal extends LiteralsOf<ValueAt<QueryEntries<Fields>, Name>>
      ? never
      : `${Literal} is not a value of ${Name}`
    : never;

/** Keeps the literal texts and numbers of a type. */
export type Literals<Value> = Value extends object
  ? never
  : Value extends string | number
    ? Record<never, never> extends Record<Value, true>
      ? never
      : Value
    : never;

/** A value of another type is left to `Problem`, so only a union of literals narrows the text. */
type LiteralsOf<Value> = Value extends null | undefined
  ? never
  : Value extends readonly (infer Item)[]
    ? Item extends readonly unknown[]
      ? string
      : LiteralsOf<Item>
    : Value extends string | number
      ? [Literals<Value>] extends [never]
        ? string
        : `${Value}`
      : string;

/** Says what is wrong with comparing a field with a value, or is `never` if nothing is. */
export type Problem<Fields, Name extends string, Value> =
  Name extends FieldName<Fields>
    ? unknown extends Value
      ? never
      : [Extract<Value, Operand<Fields, Name>>] extends [never]
        ? `${Name} is compared with a value of another type`
        : never
    : NoSuchField<Name>;
