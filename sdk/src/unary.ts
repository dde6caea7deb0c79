import { type Client, Metadata as GrpcMetadata, type ServiceError } from "@grpc/grpc-js";
import { type CallOptions, Metadata, type TsProtoServiceDefinition } from "nice-grpc";
import { callFailure } from "./error.js";
import { checkRequest, refuseUnencodable } from "./request.js";

/** What the calls of one connection share. */
export interface Line {
  client: Client;
  /** The caller's metadata, with the key and the site. */
  sign(given: Metadata | undefined): Metadata;
  began(): void;
  ended(): void;
}

type Outcome = { error: ServiceError | null; response: unknown };

/**
 * A method with one request and one response, which behaves as nice-grpc's does. It goes to grpc-js
 * directly, as generators, an AbortController and copies of the metadata are much of a small call's cost.
 */
export function unaryMethod(line: Line, path: string, method: TsProtoServiceDefinition["methods"][string]) {
  const { requestType, responseType } = method;
  // grpc-js copies it before it adds to it.
  const usualMetadata = toGrpc(line.sign(undefined));

  function encode(request: unknown): Buffer {
    const message = checkRequest(requestType, request);
    try {
      // With `withReusedWriter` this is an ArrayBuffer, which is not copied.
      return Buffer.from(requestType.encode(message).finish());
    } catch {
      refuseUnencodable(requestType, request);
    }
  }

  function send(bytes: Buffer, { metadata, signal, onHeader, onTrailer }: CallOptions): Promise<Outcome> {
    return new Promise((resolve) => {
      const headers = metadata ? toGrpc(line.sign(metadata)) : usualMetadata;
      const cancel = () => call.cancel();
      const call = line.client.makeUnaryRequest(
        path,
        asItIs,
        responseType.decode,
        bytes,
        headers,
        (error, response) => {
          signal?.removeEventListener("abort", cancel);
          resolve({ error, response });
        },
      );
      signal?.addEventListener("abort", cancel);
      if (onHeader) call.on("metadata", (received) => onHeader(fromGrpc(received)));
      if (onTrailer) call.on("status", (status) => onTrailer(fromGrpc(status.metadata)));
    });
  }

  return async (request: unknown, options?: CallOptions): Promise<unknown> => {
    const bytes = encode(request);
    options?.signal?.throwIfAborted();
    line.began();
    try {
      const { error, response } = await send(bytes, options ?? {});
      options?.signal?.throwIfAborted();
      if (error) throw callFailure(error, fromGrpc(error.metadata));
      return response;
    } finally {
      line.ended();
    }
  };
}

const asItIs = (bytes: Buffer) => bytes;

function toGrpc(metadata: Metadata): GrpcMetadata {
  const converted = new GrpcMetadata();
  for (const [key, values] of metadata)
    for (const value of values) converted.add(key, typeof value === "string" ? value : Buffer.from(value));
  return converted;
}

function fromGrpc(metadata: GrpcMetadata): Metadata {
  const converted = Metadata();
  for (const key of Object.keys(metadata.getMap())) converted.set(key, metadata.get(key) as string[]);
  return converted;
}
