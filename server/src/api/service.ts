// The types of a service's handlers and of its in-process client, derived from the service's generated definition.
import type { BinaryWriter } from "@bufbuild/protobuf/wire";
import type { Context } from "./caller.js";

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

/** A handler whose response has no fields may return nothing. */
type Result<Method extends MethodDefinition> = keyof ReturnType<Method["responseType"]["decode"]> extends never
  ? unknown
  : Response<Method>;

type Handler<Method extends MethodDefinition> = (
  request: Method["requestStream"] extends true ? AsyncIterable<Request<Method>> : Request<Method>,
  context: Context,
) => Method["responseStream"] extends true ? AsyncIterable<Response<Method>> : Promise<Result<Method>>;

/** The implementation of a service. Each handler gets a request that admission has checked. */
export type Handlers<Service extends ServiceDefinition> = {
  [Name in keyof Service["methods"]]: Handler<Service["methods"][Name]>;
};

/** A service's unary methods, for another part of the server to call as a client would. */
export type LocalClient<Service extends ServiceDefinition> = {
  [Name in keyof Service["methods"]]: (
    request: Parameters<Service["methods"][Name]["requestType"]["fromPartial"]>[0],
  ) => Promise<ReturnType<Service["methods"][Name]["responseType"]["fromPartial"]>>;
};

/**
 * Creates a local client that acts as the caller of `context`. `admit` sees each call first, and throws to refuse it.
 */
export type CallLocally = <Service extends ServiceDefinition>(
  service: Service,
  context: Context,
  admit: (method: { name: string; onlyReads: boolean }) => void,
) => LocalClient<Service>;
