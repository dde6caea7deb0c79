import type { Limits } from "../../api/limits.js";
import type { Route } from "../../api/route.js";
import type { CallLocally, Handlers, ServiceDefinition } from "../../api/service.js";
import { freeingSpace } from "../../platform/db/embedded/reserve-access.js";
import type { Endpoints } from "../../services/host.js";
import { loadRules } from "./descriptors.js";
import { localCaller } from "./local-client.js";
import type { Method } from "./method.js";

/** Matches the methods that work on a full disk. All of them are unary. */
const FREES_SPACE = /^(Delete|Purge|Discard)/;

/** Collects the methods and routes that the services add, for the transports to serve. */
export class EndpointTable implements Endpoints {
  readonly serviceNames: string[] = [];
  readonly methods = new Map<string, Method>();
  readonly routes: Record<string, Route> = {};
  readonly callLocally: CallLocally;
  /** The HTTP listener sets this. */
  baseUrl = "";
  private readonly rules = loadRules();

  constructor(limits: Limits) {
    this.callLocally = localCaller(this.methods, limits);
  }

  addService<Service extends ServiceDefinition>(service: Service, handlers: Handlers<Service>): void {
    for (const [key, method] of Object.entries(service.methods)) {
      const { name, requestStream, responseStream, requestType, responseType } = method;
      const path = `/${service.fullName}/${name}`;
      const handler = handlers[key] as Method["handle"];
      this.methods.set(path, {
        path,
        requestStream,
        responseStream,
        rules: this.rules.get(path),
        decode: requestType.decode,
        encode: (response) => responseType.encode(responseType.fromPartial(response) as never).finish(),
        handle: FREES_SPACE.test(name)
          ? (request, context) => freeingSpace(async () => handler(request, context))
          : handler,
      });
    }
    this.serviceNames.push(service.fullName);
  }

  addRoute(prefix: string, route: Route): void {
    this.routes[prefix] = route;
  }

  readonly publicUrl = (): string => this.baseUrl;
}
