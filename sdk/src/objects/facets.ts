import type { AggregateRequest, AggregateResponse, Filter, ValueCount } from "../gen/plinth/v1/object_store.js";
import type { DeepPartial } from "../message.js";
import { type AnyFilter, allOf, type FilterValue, where } from "./filter.js";

/** The values that the visitor has chosen for each field. A field without any does not narrow the filter. */
export type Choices<Field extends string> = Record<Field, readonly FilterValue[] | undefined>;

/** Narrows a filter to the objects that have one of the chosen values in each field, apart from `except`. */
export const narrowed = (filter: AnyFilter | undefined, choices: Choices<string>, except?: string): Filter =>
  allOf(
    filter,
    ...Object.entries(choices).map(
      ([field, values]) => field !== except && !!values?.length && where(field).oneOf(values),
    ),
  );

/** A field's own choice does not narrow its counts, or the visitor would see no other value to choose. */
export async function countFacets<Field extends string>(
  aggregate: (request: DeepPartial<AggregateRequest>) => Promise<Pick<AggregateResponse, "results">>,
  filter: AnyFilter | undefined,
  choices: Choices<Field>,
): Promise<Record<Field, ValueCount[]>> {
  const fields = Object.keys(choices) as Field[];
  const open = fields.filter((field) => !choices[field]?.length);
  const groups = [open, ...fields.filter((field) => !open.includes(field)).map((field) => [field])];
  async function count(group: Field[]) {
    const aggregations = group.map((countBy) => ({ countBy }));
    const { results } = await aggregate({ filter: narrowed(filter, choices, group[0]), aggregations });
    return results.map(({ valueCounts }, index) => [group[index], valueCounts]);
  }
  return Object.fromEntries((await Promise.all(groups.filter((group) => group.length).map(count))).flat());
}
