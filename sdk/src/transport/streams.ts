import { ClientError, type ClientMiddleware, type Metadata, Status, type TsProtoServiceDefinition } from "nice-grpc";
import { callFailure } from "../error.js";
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
    const timeout = options.timeoutMs ? AbortSignal.timeout(options.timeoutMs) : undefined;
    const signal = timeout && options.signal ? AbortSignal.any([timeout, options.signal]) : (timeout ?? options.signal);

    let trailer: Metadata | undefined;
    const onTrailer = (received: Metadata) => {
      trailer = received;
      options.onTrailer?.(received);
    };
    line.began();
    try {
      return yield* call.next(request as never, { ...options, metadata, signal, onTrailer });
    } catch (error) {
      if (timeout?.aborted && !options.signal?.aborted) {
        throw callFailure(
          { code: Status.DEADLINE_EXCEEDED, details: `the stream took over ${options.timeoutMs} ms` },
          undefined,
        );
      }
      if (!(error instanceof ClientError)) throw error;
      if (!call.requestStream && error.details.includes("serialization failure")) refuseUnencodable(type, call.request);
      throw callFailure(error, trailer);
    } finally {
      line.ended();
    }
  };
}
