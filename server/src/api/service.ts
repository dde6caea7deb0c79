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
type Response<Method extends MethodDefinition> = Outgoing<ReturnType<Method["responseType"]["decode"]>>;

type Scalar = Uint8Array | string | number | boolean | undefined;

/** A message in which any field may be left out, but for those that the proto marks as `always_set`. */
type Outgoing<Message> = Message extends Scalar | Date
  ? Message
  : Message extends (infer Item)[]
    ? readonly Outgoing<Item>[]
    : { [Name in keyof Message]?: Outgoing<Message[Name]> } & { [Name in AlwaysSet<Message>]: Outgoing<Message[Name]> };

/** Of the fields that hold a single message, only those that are `always_set` have a type without `undefined`. */
type AlwaysSet<Message> = keyof {
  [Name in keyof Message as undefined extends Message[Name]
    ? never
    : Message[Name] extends Scalar | unknown[]
      ? never
      : IsMap<Message[Name]> extends true
        ? never
        : Name]: true;
} &
  keyof Message;

/** A Struct has keys of any name too, but its values are of any type. */
type IsMap<Value> = string extends keyof Value ? (unknown extends Value[keyof Value] ? false : true) : false;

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
