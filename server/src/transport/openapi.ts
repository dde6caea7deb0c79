// The OpenAPI 3.1 document of the HTTP/JSON API, made from the protos and their comments.
import { readFileSync } from "node:fs";
import {
  createFileRegistry,
  type DescEnum,
  type DescExtension,
  type DescMethod,
  fromBinary,
  getOption,
} from "@bufbuild/protobuf";
import { FileDescriptorSetSchema } from "@bufbuild/protobuf/wkt";
import { VERSION } from "../api/version.js";
import { actsForUsers } from "./admission/descriptors.js";
import { paragraphs, readComments } from "./openapi/comments.js";
import { errorSchemas, INTRODUCTION, PARAMETERS, SECURITY_SCHEMES } from "./openapi/protocol.js";
import { description, reference, Schemas } from "./openapi/schemas.js";

const JSON_LINES = "application/jsonl";

let cached: Buffer | undefined;

/** Returns the document as JSON. It is made at the first call, so that a start does not pay for it. */
export function openApiDocument(): Buffer {
  cached ??= Buffer.from(JSON.stringify(createDocument()));
  return cached;
}

function createDocument() {
  const bytes = readFileSync(new URL("./descriptors.binpb", import.meta.url));
  const registry = createFileRegistry(fromBinary(FileDescriptorSetSchema, bytes));
  const commentOf = readComments(registry);
  const schemas = new Schemas(commentOf);
  const scopeOption = registry.getExtension("plinth.v1.scope") as DescExtension;
  const services = [...registry]
    .filter((type) => type.kind === "service")
    .filter(({ typeName }) => typeName.startsWith("plinth."))
    .sort((a, b) => (a.name < b.name ? -1 : 1));

  function operation(method: DescMethod) {
    const { name, parent, proto } = method;
    const scope = String(getOption(method, scopeOption));
    const [request, response] = [schemas.referTo(method.input), schemas.referTo(method.output)];
    const lines = { anyOf: [response, reference("StreamError")] };
    return {
      operationId: `${parent.name}_${name}`,
      tags: [parent.name],
      summary: name,
      description: description(...paragraphs(commentOf(method)), `Scope: \`${scope}\`.`),
      security: [{ apiKey: [scope] }],
      parameters: Object.keys(PARAMETERS)
        .filter((key) => key !== "Session" || actsForUsers(name, scope))
        .map((key) => ({ $ref: `#/components/parameters/${key}` })),
      requestBody: {
        required: true,
        description: proto.clientStreaming ? "One message as JSON, or several as JSON Lines." : undefined,
        content: {
          "application/json": { schema: request },
          ...(proto.clientStreaming && { [JSON_LINES]: { schema: request } }),
        },
      },
      responses: {
        200: proto.serverStreaming
          ? {
              description: "A stream of JSON Lines. If the call fails after it began, the last line is an error.",
              content: { [JSON_LINES]: { schema: lines } },
            }
          : { description: "The call succeeded.", content: { "application/json": { schema: response } } },
        default: { $ref: "#/components/responses/Error" },
      },
    };
  }

  const paths = services.flatMap(({ typeName, methods }) =>
    methods.map((method) => [`/${typeName}/${method.name}`, { post: operation(method) }]),
  );
  const errors = errorSchemas(schemas.referTo(registry.getEnum("plinth.v1.ErrorReason") as DescEnum));
  return {
    openapi: "3.1.0",
    info: { title: "Plinth", version: VERSION, description: INTRODUCTION, license: { name: "MIT", identifier: "MIT" } },
    servers: [{ url: "/", description: "The API address, which also serves this document." }],
    tags: services.map((service) => ({
      name: service.name,
      description: description(...paragraphs(commentOf(service))),
    })),
    paths: Object.fromEntries(paths),
    components: {
      securitySchemes: SECURITY_SCHEMES,
      parameters: PARAMETERS,
      responses: {
        Error: { description: "The call failed.", content: { "application/json": { schema: reference("Error") } } },
      },
      schemas: { ...schemas.byName, ...errors },
    },
  };
}
