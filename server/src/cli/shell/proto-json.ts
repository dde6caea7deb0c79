// Converts protobuf's JSON form, which grpcurl uses and the SDK does not read. The descriptors are loaded only for this.
import type { JsonObject } from "@bufbuild/protobuf";
import { isRecord } from "../../lib/json/is-record.js";
import { parseJson } from "../records/json-reader.js";
import type { Cli } from "./context.js";
import { UsageError } from "./failures.js";
import { readText } from "./text-files.js";

/** Converts between the JSON and the bytes of a method's request. `method` is a name such as "ImageOps/Transform". */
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

/** Reads a JSON file that holds a request, or one `field` of it, and returns the encoded request. */
export async function readRequest(
  cli: Cli,
  file: string,
  { method, what, field }: { method: string; what: string; field?: string },
): Promise<Uint8Array> {
  const text = await readText(file, cli.host);
  const { toBytes } = await requestJson(method);
  try {
    const json = parseJson(text);
    if (!isRecord(json)) throw new Error("it must be a JSON object");
    return toBytes(field ? { [field]: json } : json);
  } catch (error) {
    throw new UsageError(`${file === "-" ? "Standard input" : file} is not ${what}: ${(error as Error).message}`);
  }
}
