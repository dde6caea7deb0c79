// Converts protobuf's JSON form, which grpcurl uses and the SDK does not read. The descriptors are loaded only for this.
import type { JsonObject } from "@bufbuild/protobuf";
import { isRecord } from "../../lib/json/is-record.js";
import { parseJson } from "../records/json-reader.js";
import type { Cli } from "./context.js";
import { UsageError } from "./failures.js";
import { readText } from "./text-files.js";

/** The SDK has such a codec for each message. */
export interface Codec<Request> {
  encode(request: Request): { finish(): Uint8Array };
  decode(bytes: Uint8Array): Request;
}

/** Converts between the JSON and the SDK's form of a request. `method` is a name such as "ImageOps/Transform". */
export async function requestJson<Request>(method: string, codec: Codec<Request>) {
  const { fromBinary, fromJson, toBinary, toJson } = await import("@bufbuild/protobuf");
  const { loadRules } = await import("../../transport/admission/descriptors.js");
  const schema = loadRules().get(`/plinth.v1.${method}`)?.input;
  if (!schema) throw new Error(`the descriptors lack ${method}`);
  return {
    parse: (json: Record<string, unknown>) => codec.decode(toBinary(schema, fromJson(schema, json as JsonObject))),
    format: (request: Request) => toJson(schema, fromBinary(schema, codec.encode(request).finish())) as JsonObject,
  };
}

/** Reads a file that holds a JSON object, and converts it with `parse`. `what` names the contents in an error. */
export async function readRequest<Request>(
  cli: Cli,
  file: string,
  what: string,
  parse: (json: Record<string, unknown>) => Request,
) {
  const text = await readText(file, cli.host);
  try {
    const json = parseJson(text);
    if (!isRecord(json)) throw new Error("it must be a JSON object");
    return parse(json);
  } catch (error) {
    throw new UsageError(`${file === "-" ? "Standard input" : file} is not ${what}: ${(error as Error).message}`);
  }
}
