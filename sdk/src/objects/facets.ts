import type { Filter, ObjectStoreClient, ValueCount } from "../gen/plinth/v1/object_store.js";
import type { Options } from "../iterate.js";
import type { Patience } from "../transport/line.js";
import { allOf, type FilterValue, where } from "./filter.js";

/** By field, the values that the visitor has chosen. With none, the field narrows nothing. */
export type Choices<Field extends string> = Record<Field, readonly FilterValue[] | undefined>;

/** Matches one of the chosen values of each field. */
export const narrowed = (filter: Filter | undefined, choices: Choices<string>, except?: string): Filter =>
  allOf(
    filter,
    ...Object.entries(choices).map(
      ([field, values]) => field !== except && !!values?.length && where(field).oneOf(values),
    ),
  );

/** A field's own choice does not narrow its counts, or the visitor would see no other value to choose. */
export async function countFacets<Field extends string>(
  store: ObjectStoreClient<Patience>,
  request: { collection: string; filter: Filter | undefined; ignoreDefaults: boolean | undefined },
  choices: Choices<Field>,
  options: Options | undefined,
): Promise<Record<Field, ValueCount[]>> {
  const fields = Object.keys(choices) as Field[];
  const open = fields.filter((field) => !choices[field]?.length);
  const groups = [open, ...fields.filter((field) => !open.includes(field)).map((field) => [field])];
  async function count(group: Field[]) {
    const aggregations = group.map((value) => ({ kind: { $case: "countBy", value } }) as const);
    const filter = narrowed(request.filter, choices, group[0]);
    const { results } = await store.aggregate({ ...request, filter, aggregations }, options);
    return results.map(({ valueCounts }, index) => [group[index], valueCounts]);
  }
  return Object.fromEntries((await Promise.all(groups.filter((group) => group.length).map(count))).flat());
}
