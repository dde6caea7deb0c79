import { checkLimit, type Limits } from "../../api/limits.js";
import { requireScope } from "../../api/scopes.js";
import type { CallLocally } from "../../api/service.js";
import type { Method } from "./method.js";
import { checkRequest } from "./request-check.js";

/** Such a call passes the same checks of its scope and its request as one from the network. */
export function localCaller(methods: ReadonlyMap<string, Method>, limits: Limits): CallLocally {
  return (service, context, admit) => {
    const calls = Object.entries(service.methods).map(([key, { name, requestType, responseType }]) => [
      key,
      async (request: never) => {
        const { rules, handle, decode, requestStream, responseStream } = methods.get(
          `/${service.fullName}/${name}`,
        ) as Method;
        if (!rules || requestStream || responseStream) throw new Error(`${name} cannot be called locally`);
        admit({ name, onlyReads: rules.onlyReads });
        requireScope(context.caller, rules.scope, name);
        const bytes = Buffer.from(requestType.encode(requestType.fromPartial(request) as never).finish());
        checkLimit(limits, rules.sizeLimit, bytes.length, `the size in bytes of the request to ${name}`);
        checkRequest(rules.input, bytes, limits);
        return responseType.fromPartial((await handle(decode(bytes) as never, context)) as never);
      },
    ]);
    return Object.fromEntries(calls);
  };
}
