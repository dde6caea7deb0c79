// Builds a service's page: its calls, and then the types that they use.
import { MethodOptions_IdempotencyLevel as Idempotency } from "@bufbuild/protobuf/wkt";
import { pageOfService } from "./api.mjs";
import { blocks, code, paragraphs, table } from "./markdown.mjs";
import { typeBody, typeSection } from "./types.mjs";

const STREAMS = {
  unary: "",
  client_streaming: "requests",
  server_streaming: "responses",
  bidi_streaming: "requests and responses",
};

export function servicePage(api, service) {
  const types = api.typesOn(pageOfService(service));
  const files = [...new Set([service, ...types].map(({ file }) => file.proto.name))];
  const sources = files.map((path) => `[${code(path.split("/").at(-1))}](../../proto/${path})`).join(", ");
  const shared = types.filter((type) => !api.methodOf(type)).sort((a, b) => (a.name < b.name ? -1 : 1));
  // A second heading of one name would get another anchor, and its links would lead to the first.
  const twin = shared.find((type) => [service, ...service.methods].some(({ name }) => name === type.name));
  if (twin) throw new Error(`${twin.typeName} has the name of a call or a service on its page.`);

  const rows = service.methods.map((method) => [
    `[${method.name}](#${method.name.toLowerCase()})`,
    code(api.scopeOf(method)),
    STREAMS[method.methodKind],
    retrySafety(method),
  ]);
  return blocks(
    `# ${service.name}`,
    paragraphs(api.commentOf(service)),
    `${code(service.typeName)}, from ${sources}. [The index](README.md) explains the terms.`,
    table(["Call", "Scope", "Streams", "Safe to retry"], rows),
    "## Calls",
    service.methods.map((method) => methodSection(api, method)),
    "## Types",
    shared.map((type) => typeSection(api, type)),
  );
}

function methodSection(api, method) {
  const comment = api.commentOf(method);
  if (!comment) throw new Error(`${method.parent.name}.${method.name} needs a comment in proto/.`);
  const streams = STREAMS[method.methodKind];
  const facts = [
    `Scope: ${code(api.scopeOf(method))}`,
    streams && `Streams ${streams}`,
    `Safe to retry: ${retrySafety(method)}`,
  ];
  return blocks(
    `### ${method.name}`,
    paragraphs(comment),
    facts.filter(Boolean).join(" · "),
    typeBody(api, method.input, "Request field"),
    typeBody(api, method.output, "Response field"),
  );
}

function retrySafety({ idempotency, input }) {
  if (idempotency === Idempotency.NO_SIDE_EFFECTS) return "yes, it only reads";
  if (idempotency === Idempotency.IDEMPOTENT) return "yes";
  return input.field.requestId ? "with a `request_id`" : "no";
}
