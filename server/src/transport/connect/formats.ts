// The content types that a call over HTTP may have. Connect defines the first four; the plain forms of a streaming call
// are Plinth's own, for clients such as curl that cannot write an envelope.
import type { Method } from "../admission/method.js";

export interface Format {
  isJson: boolean;
  /** How the messages of the request's body are delimited. */
  request: "whole" | "envelopes" | "values";
  /** How the messages of the response's body are delimited. */
  response: "whole" | "envelopes" | "lines";
  responseType: string;
}

export const JSON_TYPE = "application/json";
const LINES_TYPE = "application/jsonl";

const enveloped = (responseType: string, isJson: boolean): [string, Format] => [
  responseType,
  { isJson, request: "envelopes", response: "envelopes", responseType },
];

/** Returns the formats that a method takes, by content type. */
export function formatsOf({ requestStream, responseStream }: Method): Map<string, Format> {
  const plain: Format = {
    isJson: true,
    request: requestStream ? "values" : "whole",
    response: responseStream ? "lines" : "whole",
    responseType: responseStream ? LINES_TYPE : JSON_TYPE,
  };
  if (!requestStream && !responseStream)
    return new Map([
      [JSON_TYPE, plain],
      ["application/proto", { ...plain, isJson: false, responseType: "application/proto" }],
    ]);
  return new Map([
    [JSON_TYPE, plain],
    [LINES_TYPE, plain],
    ["application/x-ndjson", plain],
    enveloped("application/connect+json", true),
    enveloped("application/connect+proto", false),
  ]);
}

/** Returns the format for a Content-Type header, which may name the charset UTF-8. */
export const formatFor = (formats: Map<string, Format>, header = ""): Format | undefined =>
  formats.get(header) ?? formats.get(header.toLowerCase().replace(/\s*;\s*charset="?utf-?8"?$/, ""));
