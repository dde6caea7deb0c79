// Calls any RPC by its descriptor, with requests in protobuf's JSON form. They travel as gRPC, or as JSON over HTTP.
import { Agent } from "node:http";
import { connect } from "node:http2";
import { fromBinary, fromJson, toBinary, toJson } from "@bufbuild/protobuf";
import { connectOutcome, startRequest } from "../../support/http-wire.ts";
import { ROOT_KEY } from "../../support/plinth.ts";
import { frame, registry, services } from "../../support/wire.ts";

/** This is longer than any of the server's time limits. */
const HUNG_MS = 45_000;
/** A watch never ends, so it is cancelled once it has answered and fallen silent. */
const WATCH_MS = 20;
const DEEP = { registry, recursionLimit: 1000 };

export const methodNamed = (name) => services.flatMap(({ methods }) => methods).find((method) => method.name === name);
export const base64 = (data) => Buffer.from(data).toString("base64");

/**
 * Opens a connection with the root key. `send` takes a request, or a list for a stream, and returns the status's `code`,
 * `reason`, `message` and `metadata`, with the `responses`. A call that gets no status has the reason HUNG or CUT_OFF.
 */
export function dial(address) {
  const session = connect(`http://${address}`, { maxSessionMemory: 100 }).on("error", () => {});
  const agent = new Agent({ keepAlive: true });

  const send = (site, method, requests, headers = {}, transport = "grpc") =>
    (transport === "grpc" ? sendGrpc : sendJson)(site, method, requests, headers);

  async function sendJson(site, method, requests, headers) {
    const texts = [requests].flat().map((json) => Buffer.from(JSON.stringify(json)));
    const isUnary = method.methodKind === "unary";
    const path = `/${method.parent.typeName}/${method.name}`;
    const type = { "content-type": isUnary ? "application/json" : "application/connect+json" };
    const { request, answer } = startRequest({ address, key: ROOT_KEY, site, agent }, path, { ...type, ...headers });
    request.end(Buffer.concat(isUnary ? texts : texts.map((text) => frame(text))));
    let outcome = { reason: "CUT_OFF", responses: () => [] };
    const leave = (why) => {
      outcome = { ...outcome, ...why };
      request.destroy();
    };
    const timer = setTimeout(leave, HUNG_MS, { reason: "HUNG" });
    if (method.name.startsWith("Watch"))
      request.once("response", () => setTimeout(leave, WATCH_MS, { code: 0, reason: "OK" }));
    try {
      const { error, messages } = connectOutcome(await answer);
      // The library writes each response again, without its defaults, and so also checks it.
      const responses = () =>
        messages.map((text) => toJson(method.output, fromJson(method.output, JSON.parse(text), DEEP), DEEP));
      const reason = error ? (error.reason ?? "NO_REASON").replace("ERROR_REASON_", "") : "OK";
      return { code: 0, ...error, message: error?.message, reason, responses };
    } catch {
      return outcome;
    } finally {
      clearTimeout(timer);
    }
  }

  function sendGrpc(site, method, requests, headers) {
    const frames = [requests].flat().map((json) => frame(toBinary(method.input, fromJson(method.input, json, DEEP))));
    const stream = session.request({
      ":method": "POST",
      ":path": `/${method.parent.typeName}/${method.name}`,
      "content-type": "application/grpc",
      te: "trailers",
      authorization: `Bearer ${ROOT_KEY}`,
      ...(site && { "plinth-site": site }),
      ...headers,
    });
    const chunks = [];
    let outcome = { reason: "CUT_OFF" };
    const leave = (why) => {
      outcome = why;
      stream.destroy();
    };
    let timer = setTimeout(leave, HUNG_MS, { reason: "HUNG" });
    const readStatus = (trailers) => {
      if (trailers["grpc-status"]) outcome = statusOf(trailers);
    };
    stream.on("response", readStatus).on("trailers", readStatus);
    stream.on("data", (chunk) => {
      chunks.push(chunk);
      if (!method.name.startsWith("Watch")) return;
      clearTimeout(timer);
      timer = setTimeout(leave, WATCH_MS, { code: 0, reason: "OK" });
    });
    // A server hangs up on a client that resets many streams, so only a refused upload is cut short.
    stream.on("error", () => {}).on("end", () => stream.writableFinished || stream.destroy());
    stream.end(Buffer.concat(frames));
    return new Promise((resolve) => stream.on("close", resolve)).then(() => {
      clearTimeout(timer);
      return { ...outcome, responses: () => responsesOf(method, Buffer.concat(chunks)) };
    });
  }

  /** Returns a site's `call(name, request)`, which resolves to the first response, or throws as the SDK does. */
  const callerFor = (site, transport) => async (name, requests) => {
    const { reason, message, metadata, responses } = await send(site, methodNamed(name), requests ?? {}, {}, transport);
    if (reason === "OK") return responses()[0];
    throw Object.assign(new Error(`${name}: ${message}`), { reason: `ERROR_REASON_${reason}`, metadata });
  };
  function close() {
    session.destroy();
    agent.destroy();
  }
  return { send, callerFor, close };
}

function statusOf(trailers) {
  const code = Number(trailers["grpc-status"]);
  if (!code) return { code, reason: "OK" };
  const type = registry.getMessage("google.rpc.Status");
  const bytes = Buffer.from(trailers["grpc-status-details-bin"] ?? "", "base64");
  const [{ reason = "NO_REASON", metadata = {} } = {}] = toJson(type, fromBinary(type, bytes), DEEP).details ?? [];
  const message = decodeURIComponent(trailers["grpc-message"]);
  return { code, reason: reason.replace("ERROR_REASON_", ""), metadata, message };
}

function responsesOf({ output }, body) {
  const responses = [];
  for (let at = 0; at + 5 <= body.length; ) {
    const end = at + 5 + body.readUInt32BE(at + 1);
    if (end <= body.length) responses.push(toJson(output, fromBinary(output, body.subarray(at + 5, end), DEEP), DEEP));
    at = end;
  }
  return responses;
}
