// Turns a response that is not a success into a PlinthError.
import { base64Decode } from "@bufbuild/protobuf/wire";
import { type Metadata, Status } from "nice-grpc-common";
import { PlinthError } from "../../error.js";
import { callFailure } from "../failure.js";
import { type Peer, WRONG_PORT_ADVICE } from "../unreachable.js";
import type { HttpResponse } from "./client.js";

/** An error as the Connect protocol writes it. */
export interface ConnectError {
  code?: string;
  message?: string;
  details?: { type: string; value: string }[];
}

/** What a proxy's own response means. Any other status counts as UNAVAILABLE. */
const PROXY_STATUSES: Record<number, Status> = {
  401: Status.UNAUTHENTICATED,
  403: Status.PERMISSION_DENIED,
  413: Status.RESOURCE_EXHAUSTED,
};

export function parseJson<Value>(bytes: Uint8Array): Value | undefined {
  try {
    return JSON.parse(new TextDecoder().decode(bytes)) ?? undefined;
  } catch {
    return undefined;
  }
}

/** Connect's names are gRPC's in lower case, but for one spelling. */
const statusOf = (code: unknown): Status | undefined =>
  typeof code === "string" && /^[a-z_]+$/.test(code) && code !== "ok"
    ? Status[code.replace("canceled", "cancelled").toUpperCase() as keyof typeof Status]
    : undefined;

export function connectFailure({ code, message = "", details = [] }: ConnectError, trailer: Metadata): PlinthError {
  const decoded = details.map(({ type, value }) => ({ typeUrl: type, value: base64Decode(value) }));
  return callFailure(statusOf(code) ?? Status.UNKNOWN, message, decoded, trailer);
}

/** The response is either the server's error, or comes from a proxy or from another program. */
export function responseFailure(peer: Peer, response: HttpResponse<Uint8Array>, trailer: Metadata): PlinthError {
  const { status, headers, body } = response;
  const error = status === 200 ? undefined : parseJson<ConnectError>(body);
  if (error && statusOf(error.code)) return connectFailure(error, trailer);
  const answer = `HTTP ${status}${headers["content-type"] ? ` (${headers["content-type"]})` : ""}`;
  const why =
    status in PROXY_STATUSES || [429, 502, 503, 504].includes(status)
      ? `A proxy or another web server answers in its place, with ${answer}.`
      : headers.location
        ? `It redirects to ${headers.location}, and a key is not sent on. Give the final address.`
        : `It answers ${answer}, which is not Plinth's API. ${WRONG_PORT_ADVICE}`;
  return new PlinthError(
    PROXY_STATUSES[status] ?? Status.UNAVAILABLE,
    `Cannot reach Plinth at ${peer.address}. ${why}`,
  );
}
