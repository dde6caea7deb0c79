// These helpers make calls without a client library, for requests that the SDK would never send. `rawCall`, `announce`
// and `withhold` speak gRPC, or the Connect protocol if the target has `transport: "http"`.
import { readFileSync } from "node:fs";
import { connect } from "node:http2";
import { gzipSync } from "node:zlib";
import { createFileRegistry, fromBinary, getOption, toJson } from "@bufbuild/protobuf";
import { BinaryWriter, WireType } from "@bufbuild/protobuf/wire";
import { FileDescriptorSetSchema } from "@bufbuild/protobuf/wkt";
import { onTestFinished } from "vitest";
import { connectOutcome, openRequest } from "./http-wire.ts";

export const TRANSPORTS = ["grpc", "http"];

export const registry = createFileRegistry(
  fromBinary(
    FileDescriptorSetSchema,
    readFileSync(new URL("../../server/dist/transport/descriptors.binpb", import.meta.url)),
  ),
);

export const services = [...registry].filter((type) => type.kind === "service" && type.typeName.startsWith("plinth."));

export const methods = services.flatMap((service) =>
  service.methods.map((method) => ({
    path: `/${service.typeName}/${method.name}`,
    scope: getOption(method, registry.getExtension("plinth.v1.scope")),
    input: method.input,
    isUnary: method.methodKind === "unary",
  })),
);

/** Encodes a length-delimited field around text, bytes or other fields. */
export const field = (number, ...parts) =>
  new BinaryWriter()
    .tag(number, WireType.LengthDelimited)
    .bytes(Buffer.concat(parts.map((part) => Buffer.from(part))))
    .finish();
export const varint = (number, value) => new BinaryWriter().tag(number, WireType.Varint).int64(value).finish();

export function prefix(length, compressed = false) {
  const bytes = Buffer.from([Number(compressed), 0, 0, 0, 0]);
  bytes.writeUInt32BE(length, 1);
  return bytes;
}

export const frame = (message, compressed = false) => Buffer.concat([prefix(message.length, compressed), message]);

/** Opens a gRPC call and sends only its metadata. `outcome` is its status, and rejects if that is a failure. */
export function openCall({ address, key, site, tls }, path, headers = {}) {
  const session = connect(`${tls ? "https" : "http"}://${address}`, tls).on("error", () => {});
  onTestFinished(() => session.destroy());
  const stream = session.request({
    ":method": "POST",
    ":path": path,
    "content-type": "application/grpc",
    te: "trailers",
    ...(key && { authorization: `Bearer ${key}` }),
    ...(site && { "plinth-site": site }),
    ...headers,
  });
  const chunks = [];
  stream.on("data", (chunk) => chunks.push(chunk)).on("error", () => {});
  const outcome = new Promise((resolve, reject) => {
    function settle(trailers) {
      if (trailers["grpc-status"] === undefined) return;
      if (trailers["grpc-status"] === "0")
        setImmediate(() => resolve({ trailers, body: Buffer.concat(chunks).subarray(5) }));
      else reject(toError(trailers));
    }
    stream.on("response", settle).on("trailers", settle);
    stream.on("close", () => setImmediate(() => reject(new Error("the stream closed without a status"))));
  });
  outcome.catch(() => {});
  /** Resolves once the server has read all that was sent so far. */
  const flushed = async () => {
    for (let trip = 0; trip < 3; trip++)
      await new Promise((done) => (session.connecting ? session.once("connect", done) : session.ping(done)));
  };
  return { stream, outcome, chunks, flushed };
}

/** Opens a call over the target's transport. Unless `isEnveloped`, the body is the one message. */
function openEither(target, path, { length, isGzip, ...headers }) {
  if (target.transport !== "http")
    return { ...openCall(target, path, { ...(isGzip && { "grpc-encoding": "gzip" }), ...headers }), isEnveloped: true };
  const isEnveloped = methods.some((method) => method.path === path && !method.isUnary);
  const { request, answer } = openRequest(target, path, {
    "content-type": isEnveloped ? "application/connect+proto" : "application/proto",
    ...(isGzip && { [isEnveloped ? "connect-content-encoding" : "content-encoding"]: "gzip" }),
    ...(!isEnveloped && length !== undefined && { "content-length": length }),
    ...headers,
  });
  const outcome = answer.then(connectOutcome).then(({ error, messages }) => {
    if (error) throw error;
    return { body: messages[0] };
  });
  outcome.catch(() => {});
  return { stream: request, outcome, isEnveloped };
}

/** Sends one message. `isGzip` among the headers compresses it. */
export function rawCall(target, path, message, headers = {}) {
  const bytes = headers.isGzip ? gzipSync(message) : Buffer.from(message);
  const { stream, outcome, isEnveloped } = openEither(target, path, { length: bytes.length, ...headers });
  stream.end(isEnveloped ? frame(bytes, Boolean(headers.isGzip)) : bytes);
  return outcome;
}

/** Sends a call's headers, and never its body. */
export const withhold = (target, path, headers = {}) => openEither(target, path, headers).outcome;

/** Sends a message's length, and never the message. */
export function announce(target, path, length) {
  const { stream, outcome, isEnveloped } = openEither(target, path, { length });
  if (isEnveloped) stream.write(prefix(length));
  return outcome;
}

function toError(trailers) {
  const type = registry.getMessage("google.rpc.Status");
  const bytes = Buffer.from(trailers["grpc-status-details-bin"] ?? "", "base64");
  const [info] = toJson(type, fromBinary(type, bytes), { registry, alwaysEmitImplicit: true }).details;
  const error = new Error(decodeURIComponent(trailers["grpc-message"]));
  return Object.assign(error, { code: Number(trailers["grpc-status"]), ...info });
}
