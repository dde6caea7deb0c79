// Converts between proto3 JSON and the binary form, which is all that admission and the handlers know.
//
// The conversion follows the descriptors, but does not use `fromJson` and `toJson` of @bufbuild/protobuf. Those build a
// message for each value of a Struct and a string for each digit of base64, which takes seconds and up to a gigabyte
// for a message within the limits. The tests hold this code to their results.
import { setImmediate as yieldToOthers } from "node:timers/promises";
import type { DescMessage } from "@bufbuild/protobuf";
import { PlinthError } from "../../../api/errors.js";
import type { Limits } from "../../../api/limits.js";
import { KeyedMutex } from "../../../lib/concurrency/keyed-mutex.js";
import { decodeText, EncodingError } from "../../../lib/text/decode.js";
import { binaryToJson } from "./from-binary.js";
import { scanJson } from "./scan.js";
import { jsonToBinary } from "./to-binary.js";

/** Other calls run between the steps of a request that is larger than this. */
const LARGE_BYTES = 256 * 1024;
/** Parsed JSON takes many times the memory of its text, so one large request is converted at a time. */
const largeRequests = new KeyedMutex<undefined>();

const malformed = (problem: string) => new PlinthError("REQUEST_MALFORMED", `the request is ${problem}`);

export async function requestFromJson(
  type: DescMessage,
  bytes: Buffer,
  limits: Limits,
  hasEnded = () => false,
): Promise<Buffer> {
  async function convert(pause?: () => Promise<void>): Promise<Buffer> {
    if (hasEnded()) throw new Error("the call ended while it waited for its turn");
    const text = decodeText(bytes);
    if (!text.trim()) throw malformed("empty; for one with no fields, send {}");
    scanJson(text, limits);
    await pause?.();
    const json: unknown = JSON.parse(text);
    await pause?.();
    const binary = jsonToBinary(type, json, limits);
    await pause?.();
    return binary;
  }
  try {
    return await (bytes.length > LARGE_BYTES ? largeRequests.run(undefined, () => convert(yieldToOthers)) : convert());
  } catch (error) {
    if (error instanceof EncodingError) throw malformed(error.message);
    throw error instanceof SyntaxError ? malformed(`not valid JSON: ${error.message}`) : error;
  }
}

/** Returns one line. */
export const responseToJson = (type: DescMessage, bytes: Uint8Array): Buffer =>
  Buffer.from(`${binaryToJson(type, bytes)}\n`);
