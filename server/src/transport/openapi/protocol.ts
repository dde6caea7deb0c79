// The parts of the OpenAPI document that describe the Connect protocol, and not the protos.
import { reference, type Schema } from "./schemas.js";

export const INTRODUCTION = [
  "The back end that a website needs. Each method is a POST by the Connect protocol, with its messages in proto3 JSON.",
  "Field names are in lowerCamelCase, and the descriptions give them in snake_case, which requests may also use. " +
    "A 64-bit integer is a string, bytes are base64, and an unknown field is refused. " +
    "A field that is left out has its default: 0, false, an empty string or list, or an enum's first value.",
  "A stream is sent as JSON Lines, and its schema describes one line. " +
    "The same paths serve gRPC, and Connect's binary and enveloped encodings.",
].join("\n\n");

export const SECURITY_SCHEMES = {
  apiKey: {
    type: "http",
    scheme: "bearer",
    description: "A site's API key, or the root key. Each operation names the scope that the key needs.",
  },
};

export const PARAMETERS = {
  Site: {
    name: "plinth-site",
    in: "header",
    description: "The site that the root key acts on, which is `default` unless named. A site's key acts on its own.",
    schema: { type: "string" },
  },
  Session: {
    name: "plinth-session",
    in: "header",
    description:
      "A session token. The call then acts for that visitor, and gets only what the collections' rules allow.",
    schema: { type: "string" },
  },
  Timeout: {
    name: "connect-timeout-ms",
    in: "header",
    description: "The call's deadline, in milliseconds from now.",
    schema: { type: "integer", minimum: 1 },
  },
};

const CODES = [
  ...["canceled", "unknown", "invalid_argument", "deadline_exceeded", "not_found", "already_exists"],
  ...["permission_denied", "resource_exhausted", "failed_precondition", "aborted", "out_of_range"],
  ...["unimplemented", "internal", "unavailable", "data_loss", "unauthenticated"],
];

export const errorSchemas = (reason: Schema): Record<string, Schema> => ({
  Error: {
    type: "object",
    required: ["code"],
    properties: {
      code: { description: "The gRPC status.", type: "string", enum: CODES },
      message: { description: "The cause, for people. Programs should read the reason in `details`.", type: "string" },
      details: { type: "array", items: reference("ErrorDetail") },
    },
    additionalProperties: false,
  },
  ErrorDetail: {
    type: "object",
    required: ["type", "value"],
    properties: {
      type: {
        description:
          "`google.rpc.ErrorInfo`, `google.rpc.RetryInfo` if a retry should wait, or `google.rpc.BadRequest` if fields broke rules.",
        type: "string",
      },
      value: { description: "The detail in binary protobuf, as base64 without padding.", type: "string" },
      debug: {
        description: "The detail in JSON.",
        type: "object",
        properties: {
          reason,
          domain: { type: "string" },
          metadata: {
            description: "The values that the reason lists.",
            type: "object",
            additionalProperties: { type: "string" },
          },
          retryDelay: { description: 'How long to wait before trying again, such as "1.500s".', type: "string" },
          fieldViolations: {
            description: "The rules that an object's fields broke.",
            type: "array",
            items: {
              type: "object",
              properties: { field: { type: "string" }, description: { type: "string" }, reason: { type: "string" } },
              additionalProperties: false,
            },
          },
        },
        additionalProperties: false,
      },
    },
    additionalProperties: false,
  },
  StreamError: {
    description: "The last line of a stream that failed after it began.",
    type: "object",
    required: ["error"],
    properties: { error: reference("Error") },
  },
});
