import type { BinaryWriter } from "@bufbuild/protobuf/wire";
import type { ApiKey, RateLimit } from "#gen/sites.js";

export interface Caller {
  site: { id: number; name: string };
  /** With the implied ones. */
  scopes: ReadonlySet<string>;
  /** Unset for the root key. */
  key: ApiKey | undefined;
  /** The key's own, and those of the keys that made it. */
  rateLimits?: readonly RateLimit[];
}

export interface Authenticator {
  /** Throws unless the key is valid now, for that site. */
  authenticate(key: string, siteName: string | undefined): Promise<Caller>;
  /** Throws if the key is over its rate. */
  countCall(caller: Caller): void;
  /** Calls `listener` whenever this replica has revoked a key or deleted a site. */
  onAccessEnded(listener: () => void): void;
}

export interface Context {
  readonly caller: Caller;
  /** Aborted when the call has ended early: cancelled, past its deadline, or its key revoked. */
  readonly signal: AbortSignal;
}

/** A service as ts-proto describes it. */
export interface ServiceDefinition {
  fullName: string;
  methods: Record<string, MethodDefinition>;
}

interface MethodDefinition {
  name: string;
  requestStream: boolean;
  responseStream: boolean;
  requestType: MessageType;
  responseType: MessageType;
}

interface MessageType {
  decode(bytes: Uint8Array): unknown;
  encode(message: never): BinaryWriter;
  fromPartial(message: never): unknown;
}

type Request<Method extends MethodDefinition> = ReturnType<Method["requestType"]["decode"]>;
type Response<Method extends MethodDefinition> = Parameters<Method["responseType"]["fromPartial"]>[0];

type Handler<Method extends MethodDefinition> = (
  request: Method["requestStream"] extends true ? AsyncIterable<Request<Method>> : Request<Method>,
  context: Context,
) => Method["responseStream"] extends true ? AsyncIterable<Response<Method>> : Promise<Response<Method>>;

/** The methods of a service. Each gets a checked request. */
export type Handlers<Service extends ServiceDefinition> = {
  [Name in keyof Service["methods"]]: Handler<Service["methods"][Name]>;
};

/** A service's unary methods, for another part of the server to call as a client would. */
export type LocalClient<Service extends ServiceDefinition> = {
  [Name in keyof Service["methods"]]: (
    request: Parameters<Service["methods"][Name]["requestType"]["fromPartial"]>[0],
  ) => Promise<ReturnType<Service["methods"][Name]["responseType"]["fromPartial"]>>;
};

/** `admit` sees each call first, and may throw. */
export type CallLocally = <Service extends ServiceDefinition>(
  service: Service,
  context: Context,
  admit: (method: { name: string; onlyReads: boolean }) => void,
) => LocalClient<Service>;
