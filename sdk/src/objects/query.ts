import type { SearchRequest } from "../gen/plinth/v1/object_store.js";
import type { DeepPartial } from "../message.js";
import type {
  FieldName,
  IsTrusted,
  NoSuchField,
  NumericField,
  OneOf,
  Operand,
  ReferenceName,
  WritableField,
  WrittenValue,
} from "./field-types.js";
import type { FilterValue, WithCheckedFilter } from "./filter.js";

/** A query on any collection. Its names are not checked. */
export type Query = DeepPartial<Omit<SearchRequest, "collection">>;

/** A query whose names are fields of `Fields`. The compiler infers the other parameters from the query itself. */
export type CheckedQuery<
  Fields,
  Given,
  Order extends string,
  Name extends string,
  Path extends string = never,
  RichText = never,
> = CheckedNames<Fields, Order, Name> & Expanding<Fields, Path, Name, RichText> & WithCheckedFilter<Fields, Given>;

/** Says which targets and fields a get or a search returns. */
export interface Expanding<Fields, Path extends string, Name extends string, RichText = never> {
  /** The references whose targets to put in place of the ids: ["author", "lines.product", "author.team"]. */
  expand?: readonly OneOf<ReferenceName<Fields> | RichText, Path>[];
  /** The fields to return; all of them if empty. ["*", "author.name"] gives only the name of an expanded author. */
  fields?: readonly OneOf<FieldName<Fields> | "*" | `${ReferenceName<Fields>}.*`, Name>[];
}

interface CheckedNames<Fields, Order extends string, Name extends string>
  extends Omit<Query, "filter" | "orderBy" | "fields" | "distinct" | "expand"> {
  /** The fields to sort by, with "-" for descending: ["age", "-name"]. */
  orderBy?: readonly OneOf<FieldName<Fields> | `-${FieldName<Fields>}`, Order>[];
  /** Keeps the first match for each value of this field. */
  distinct?: OneOf<FieldName<Fields>, Name>;
}

/** The values that the visitor has chosen for each facet, which must be a field of `Fields`. */
export type CheckedChoices<Fields, Facet extends string> = {
  [Name in Facet]: IsTrusted<Name> extends true
    ? readonly FilterValue[] | undefined
    : Name extends FieldName<Fields>
      ? readonly (Operand<Fields, Name> | null)[] | undefined
      : NoSuchField<Name>;
};

/** The changes of a patch to fields that are named by their paths. The compiler infers the names from the call. */
export interface CheckedChanges<Fields, Set extends string, Removed extends string, Added extends string> {
  setFields?: {
    [Name in Set]?: IsTrusted<Name> extends true
      ? unknown
      : Name extends WritableField<Fields>
        ? WrittenValue<Fields, Name>
        : NoSuchField<Name>;
  };
  removeFields?: readonly OneOf<WritableField<Fields>, Removed>[];
  increments?: {
    [Name in Added]?: IsTrusted<Name> extends true
      ? number
      : Name extends NumericField<Fields>
        ? number
        : `${Name} is not a numeric field of this collection`;
  };
}

/** The amounts to add to numeric fields, by their paths. */
export type Increments<Fields> = [NumericField<Fields>] extends [never]
  ? Record<string, never>
  : { [Name in NumericField<Fields>]?: number };
