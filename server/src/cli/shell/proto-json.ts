// Protobuf's own JSON, as grpcurl writes it, which the SDK does not read. The descriptors are loaded only for this.
import type { JsonObject } from "@bufbuild/protobuf";

/** Converts between the JSON and the bytes of a method's request. `method` is such as "ImageOps/Transform". */
export async function requestJson(method: string) {
  const { fromBinary, fromJson, toBinary, toJson } = await import("@bufbuild/protobuf");
  const { loadRules } = await import("../../transport/admission/descriptors.js");
  const schema = loadRules().get(`/plinth.v1.${method}`)?.input;
  if (!schema) throw new Error(`the descriptors lack ${method}`);
  return {
    toBytes: (json: Record<string, unknown>) => toBinary(schema, fromJson(schema, json as JsonObject)),
    fromBytes: (bytes: Uint8Array) => toJson(schema, fromBinary(schema, bytes)) as JsonObject,
  };
}
