// The types of reference fields, and of what `expand` makes of them.
import type { EntryDoc } from "../entries/types.js";
import type { Doc } from "./results.js";

declare const target: unique symbol;
declare const toEntry: unique symbol;

/** The id of an object whose fields are `Fields`. Any string can be stored in such a field. */
export type Ref<Fields = Record<string, unknown>> = string & {
  /** This exists only in the type. */
  readonly [target]?: Fields;
};

/** What `expand` puts in place of an id. It has no fields if the caller may not read the object, or if that has expired. */
export type Target<Fields> =
  | Doc<Fields>
  | { id: string; path: string; fields?: undefined; etag?: undefined; createTime?: undefined; updateTime?: undefined };

/** The id of an entry whose fields are `Fields`. */
export type EntryRef<Fields = Record<string, unknown>> = Ref<Fields> & {
  /** This exists only in the type. */
  readonly [toEntry]?: true;
};

/** What `expand` puts in place of an entry's id. It has no fields if the view does not hold the entry in the locale. */
export type EntryTarget<Fields> =
  EntryDoc<Fields> | { id: string; name: string; fields?: undefined; locale?: undefined };

type TargetOf<Reference, Fields> = typeof toEntry extends keyof Reference ? EntryTarget<Fields> : Target<Fields>;

/** Gives the fields that a `Ref` leads to, and `never` for any other type. */
export type FieldsBehind<Value> = Value extends string
  ? typeof target extends keyof Value
    ? NonNullable<Value[typeof target]>
    : never
  : never;

type Leaf = string | number | boolean | Date | null | undefined;
type Beyond<Path, Name> = Path extends `${Name & string}.${infer Rest}` ? Rest : never;

/** The fields with the references along each `Path` expanded. If the paths are not known, any reference may be. */
export type Expanded<Fields, Path extends string> = [Path] extends [never]
  ? Fields
  : string extends Path
    ? MaybeExpanded<Fields>
    : {
        [Name in keyof Fields]: [Extract<Path, Name> | Beyond<Path, Name>] extends [never]
          ? Fields[Name]
          : ExpandedValue<Fields[Name], Beyond<Path, Name>>;
      };

type ExpandedValue<Value, Path extends string> = Value extends readonly (infer Item)[]
  ? ExpandedValue<Item, Path>[]
  : Value extends Leaf
    ? [FieldsBehind<Value>] extends [never]
      ? Value
      : TargetOf<Value, Expanded<FieldsBehind<Value>, Path>>
    : unknown extends Value
      ? Value
      : Expanded<Value, Path>;

/** A write takes a reference as an id or as its expanded target, and stores the id. */
export type Written<Fields> = Fields | MaybeExpanded<Fields>;

type MaybeExpanded<Value> = Value extends readonly (infer Item)[]
  ? readonly MaybeExpanded<Item>[]
  : Value extends Leaf
    ? [FieldsBehind<Value>] extends [never]
      ? Value
      : Value | TargetOf<Value, MaybeExpanded<FieldsBehind<Value>>>
    : unknown extends Value
      ? Value
      : { [Name in keyof Value]: MaybeExpanded<Value[Name]> };
