import { ClientError, type ClientMiddleware, type Metadata, type TsProtoServiceDefinition } from "nice-grpc";
import { callFailure } from "../error.js";
import { deadlineOf } from "./deadline.js";
import type { Line, Patience } from "./line.js";
import { checkEach, checkRequest, type RequestType, refuseUnencodable } from "./request.js";

/** Checks the request, adds the key and the deadline, and turns a failure into a PlinthError. */
export function streamMiddleware(service: TsProtoServiceDefinition, line: Line): ClientMiddleware<Patience> {
  const requestTypes = new Map(
    Object.values(service.methods).map((method) => [`/${service.fullName}/${method.name}`, method.requestType]),
  );
  return async function* (call, options) {
    const type = requestTypes.get(call.method.path) as RequestType;
    const request = call.requestStream ? checkEach(type, call.request) : checkRequest(type, call.request);
    const metadata = line.sign(options.metadata);
    const { signal, release } = deadlineOf("the stream", options);

    let trailer: Metadata | undefined;
    const onTrailer = (received: Metadata) => {
      trailer = received;
      options.onTrailer?.(received);
    };
    line.began();
    try {
      return yield* call.next(request as never, { ...options, metadata, signal, onTrailer });
    } catch (error) {
      signal.throwIfAborted();
      if (!(error instanceof ClientError)) throw error;
      if (!call.requestStream && error.details.includes("serialization failure")) refuseUnencodable(type, call.request);
      throw callFailure(error, trailer);
    } finally {
      release();
      line.ended();
    }
  };
}
