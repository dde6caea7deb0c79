// Converts between proto3 JSON and the binary form, which is all that admission and the handlers know.
import { type DescMessage, fromBinary, fromJson, type JsonValue, toBinary, toJsonString } from "@bufbuild/protobuf";
import { PlinthError } from "../../../api/errors.js";
import type { Limits } from "../../../api/limits.js";
import { decodeText, EncodingError } from "../../../lib/text/decode.js";
import { CONVERTER_OPTIONS, checkJson } from "./check.js";
import { scanJson } from "./scan.js";

export async function requestFromJson(type: DescMessage, bytes: Buffer, limits: Limits): Promise<Buffer> {
  const json = parse(bytes, limits);
  checkJson(type, json, limits);
  try {
    const binary = toBinary(type, fromJson(type, json, CONVERTER_OPTIONS));
    return Buffer.from(binary.buffer, binary.byteOffset, binary.length);
  } catch (error) {
    checkJson(type, json, limits, true);
    throw new PlinthError("REQUEST_MALFORMED", (error as Error).message);
  }
}

/** Returns one line. Fields that hold their default are written too, so that an empty list is there to loop over. */
export function responseToJson(type: DescMessage, bytes: Uint8Array): Buffer {
  const message = fromBinary(type, bytes, CONVERTER_OPTIONS);
  return Buffer.from(`${toJsonString(type, message, { alwaysEmitImplicit: true })}\n`);
}

function parse(bytes: Buffer, limits: Limits): JsonValue {
  try {
    const text = decodeText(bytes);
    if (!text.trim()) throw new PlinthError("REQUEST_MALFORMED", "the request is empty; for one with no fields, send {}");
    scanJson(text, limits);
    return JSON.parse(text);
  } catch (error) {
    if (error instanceof EncodingError) throw new PlinthError("REQUEST_MALFORMED", `the request is ${error.message}`);
    if (error instanceof SyntaxError)
      throw new PlinthError("REQUEST_MALFORMED", `the request is not valid JSON: ${error.message}`);
    throw error;
  }
}
