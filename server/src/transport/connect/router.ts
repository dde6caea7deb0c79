// Answers each HTTP request on the API address that is not gRPC: it passes a call to admission, and tells any other
// request what is wrong with it.
import type { IncomingMessage, OutgoingHttpHeaders, ServerResponse } from "node:http";
import { Http2ServerRequest, Http2ServerResponse } from "node:http2";
import type { DescMethod } from "@bufbuild/protobuf";
import { PlinthError, quote } from "../../api/errors.js";
import type { Admission } from "../admission/admission.js";
import { methodDescriptor } from "../admission/descriptors.js";
import type { EndpointTable } from "../admission/endpoints.js";
import type { Method } from "../admission/method.js";
import { Code, toStatus } from "../admission/status.js";
import type { StreamHandler } from "../grpc/internals.js";
import { openApiDocument } from "../openapi.js";
import type { TransportSettings } from "../settings.js";
import { ConnectCall } from "./call.js";
import { allowOrigin, answerPreflight } from "./cors.js";
import { toConnectError } from "./errors.js";
import { type Format, formatFor, formatsOf, JSON_TYPE } from "./formats.js";
import { respond } from "./respond.js";

export type RequestHandler = (request: IncomingMessage, response: ServerResponse) => void;

interface Target {
  method: Method;
  descriptor: DescMethod;
  formats: Map<string, Format>;
}

export function connectRouter(
  { limits, corsOrigins }: Pick<TransportSettings, "limits" | "corsOrigins">,
  endpoints: EndpointTable,
  admission: Admission,
): RequestHandler {
  const targets = new Map<string, Target>();
  for (const [path, method] of endpoints.methods)
    targets.set(path, { method, descriptor: methodDescriptor(path), formats: formatsOf(method) });

  return (request, response) => {
    const { url = "", method: verb, headers } = request;
    const { origin } = headers;
    const isListed = origin !== undefined && corsOrigins.includes(origin);
    if (corsOrigins.length) response.setHeader("vary", "origin");
    if (isListed) allowOrigin(response, origin);

    const target = targets.get(url);
    const format = target && verb === "POST" && formatFor(target.formats, headers["content-type"]);
    if (format)
      return admission.serve(target.method, new ConnectCall(request, response, target.descriptor, format, limits));

    const [path = ""] = url.split("?");
    if (verb === "OPTIONS" && origin) {
      if (isListed) answerPreflight(response);
      else refuse(response, 403, `PLINTH_CORS_ORIGINS does not list ${quote(origin)}`, Code.PERMISSION_DENIED);
    } else if (path === "/openapi.json") {
      if (verb === "GET" || verb === "HEAD") respond(response, 200, { "content-type": JSON_TYPE }, openApiDocument());
      else refuse(response, 405, `${path} takes a GET, not a ${verb}`, undefined, { allow: "GET, HEAD" });
    } else if (!targets.has(path)) refuse(response, 404, noSuchMethod(path, [...targets.keys()]), Code.UNIMPLEMENTED);
    else if (verb !== "POST")
      refuse(response, 405, `a call must be a POST, not a ${verb}; with curl, add --json '{}'`, undefined, {
        allow: "POST",
      });
    else if (!target) refuse(response, 400, "a call's fields go in its body, not in the URL's query");
    else {
      const accepted = [...target.formats.keys()].join(", ");
      refuse(response, 415, wrongType(headers["content-type"], accepted), undefined, { "accept-post": accepted });
    }
  };
}

/** Serves HTTP/2 streams through Node's compatibility API, which gives them the shapes of HTTP/1.1. */
export const overHttp2 =
  (handle: RequestHandler): StreamHandler =>
  (stream, headers) =>
    handle(new Http2ServerRequest(stream, headers, {}, []) as never, new Http2ServerResponse(stream) as never);

/** Answers a request that is no call. Without a `code`, it counts as malformed. */
function refuse(response: ServerResponse, status: number, message: string, code?: Code, extra?: OutgoingHttpHeaders) {
  const outcome = code ? { code, message, details: [] } : toStatus(new PlinthError("REQUEST_MALFORMED", message));
  const headers = { "content-type": JSON_TYPE, "x-content-type-options": "nosniff", ...extra };
  respond(response, status, headers, Buffer.from(`${JSON.stringify(toConnectError(outcome))}\n`));
}

function noSuchMethod(path: string, paths: string[]): string {
  const nameOf = (text: string) => text.split("/").findLast(Boolean)?.toLowerCase();
  const similar = paths.filter((other) => nameOf(other) === nameOf(path));
  const advice = similar.length
    ? `did you mean ${similar.join(" or ")}?`
    : "a call is a POST to /plinth.v1.SERVICE/METHOD, and GET /openapi.json lists them";
  return `there is no method at ${quote(path)}; ${advice}`;
}

function wrongType(contentType: string | undefined, accepted: string): string {
  if (contentType?.startsWith("application/grpc") && !contentType.includes("-web"))
    return "gRPC needs HTTP/2, and this request came over HTTP/1.1, perhaps from a proxy";
  const given = contentType ? `is ${quote(contentType)}` : "is missing";
  const advice = contentType === "application/x-www-form-urlencoded" ? "; with curl, use --json in place of -d" : "";
  return `the content-type ${given}, and this method takes ${accepted}${advice}`;
}
