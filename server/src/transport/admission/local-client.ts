import type { Limits } from "../../api/limits.js";
import { requireScope } from "../../api/scopes.js";
import type { CallLocally } from "../../api/service.js";
import { decodeRequest, type Method, sizeExceeded, sizeLimitOf } from "./method.js";

/**
 * A local call passes the same scope, size and request checks as one from the network. It runs within the call that
 * makes it, and so needs no key, permit or log line of its own.
 */
export function localCaller(methods: ReadonlyMap<string, Method>, limits: Limits): CallLocally {
  return (service, context, admit) => {
    const calls = Object.entries(service.methods).map(([key, { name, requestType, responseType }]) => [
      key,
      async (request: never) => {
        const method = methods.get(`/${service.fullName}/${name}`) as Method;
        const { rules, requestStream, responseStream } = method;
        if (!rules || requestStream || responseStream) throw new Error(`${name} cannot be called locally`);
        admit({ name, onlyReads: rules.onlyReads });
        requireScope(context.caller, rules.scope, name);
        const bytes = Buffer.from(requestType.encode(requestType.fromPartial(request) as never).finish());
        const sizeLimit = sizeLimitOf(method, limits);
        if (bytes.length > sizeLimit.bytes) throw sizeExceeded(sizeLimit, bytes.length, `the request to ${name}`);
        const response = await method.handle(decodeRequest(method, bytes, limits) as never, context);
        return responseType.fromPartial(response as never);
      },
    ]);
    return Object.fromEntries(calls);
  };
}
