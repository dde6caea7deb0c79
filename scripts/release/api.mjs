import { readApi } from "../reference/api.mjs";

/** Lists each call with its scope, and each field and enum value. `buf breaking` compares their numbers and types. */
export function apiLines(descriptorSet) {
  const { services, types, scopeOf } = readApi(descriptorSet);
  return [
    ...services.flatMap(({ name, methods }) => methods.map((call) => `${name}/${call.name}, scope ${scopeOf(call)}`)),
    ...types.flatMap(({ typeName, fields, values }) => (fields ?? values).map(({ name }) => `${typeName}.${name}`)),
  ];
}
