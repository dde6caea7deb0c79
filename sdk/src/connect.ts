import { Client, credentials } from "@grpc/grpc-js";
import {
  type ChannelCredentials,
  type ChannelOptions,
  ClientError,
  type ClientMiddleware,
  createChannel,
  createClientFactory,
  Metadata,
  type TsProtoServiceDefinition,
} from "nice-grpc";
import { withReusedWriter } from "./encoding.js";
import { callFailure } from "./error.js";
import { type ContentClient, ContentDefinition } from "./gen/plinth/v1/content.js";
import { type IdentityClient, IdentityDefinition } from "./gen/plinth/v1/identity.js";
import { type ImageCacheClient, ImageCacheDefinition } from "./gen/plinth/v1/image_cache.js";
import { type ImageOpsClient, ImageOpsDefinition } from "./gen/plinth/v1/image_ops.js";
import { type ObjectStoreClient, ObjectStoreDefinition } from "./gen/plinth/v1/object_store.js";
import { type SitesClient, SitesDefinition } from "./gen/plinth/v1/sites.js";
import { type TextLayoutClient, TextLayoutDefinition } from "./gen/plinth/v1/text_layout.js";
import { checkEach, checkRequest, type RequestType, refuseUnencodable } from "./request.js";
import { type Line, unaryMethod } from "./unary.js";

export interface ConnectOptions {
  /** "host:port", or "https://host:port" for TLS. Default "127.0.0.1:50051". */
  address?: string;
  /** A site's key, or the root key. Surrounding white space, as from a file, is dropped. */
  key: string;
  /** The site that the root key acts on. Default "default". */
  site?: string;
  credentials?: ChannelCredentials;
  channelOptions?: ChannelOptions;
}

export interface Plinth {
  sites: SitesClient;
  objectStore: ObjectStoreClient;
  identity: IdentityClient;
  content: ContentClient;
  imageOps: ImageOpsClient;
  imageCache: ImageCacheClient;
  textLayout: TextLayoutClient;
  /** Closes the connection once the calls under way have ended. */
  close(): void;
}

/** Makes the clients. The connection opens with the first call, and reopens by itself. */
export function connect(options: ConnectOptions): Plinth {
  if (!/^\s*[!-~]+\s*$/.test(options.key ?? ""))
    throw new TypeError("connect() needs a key of printable ASCII characters");
  if (!/^\w*$/.test(options.site ?? "")) throw new TypeError(`${JSON.stringify(options.site)} is not a site's name`);
  const channel = createChannel(options.address ?? "127.0.0.1:50051", options.credentials, {
    // The server's limits decide; gRPC's own 4 MiB would refuse many a picture.
    "grpc.max_receive_message_length": -1,
    // The default lets a restarted server go unnoticed for two minutes.
    "grpc.max_reconnect_backoff_ms": 2000,
    ...options.channelOptions,
  });
  let callsUnderWay = 0;
  let isClosed = false;
  const { key, site } = options;
  const line: Line = {
    // The channel has the address and the credentials.
    client: new Client("", credentials.createInsecure(), { channelOverride: channel }),
    sign(given) {
      const metadata = Metadata(given).set("authorization", `Bearer ${key.trim()}`);
      return site && !metadata.has("plinth-site") ? metadata.set("plinth-site", site) : metadata;
    },
    began: () => callsUnderWay++,
    ended() {
      if (--callsUnderWay === 0 && isClosed) channel.close();
    },
  };
  function client<Service extends TsProtoServiceDefinition>(definition: Service) {
    const service = withReusedWriter(definition);
    const methods = createClientFactory().use(streamMiddleware(definition, line)).create(service, channel);
    for (const [name, method] of Object.entries(service.methods)) {
      if (method.requestStream || method.responseStream) continue;
      Object.assign(methods, { [name]: unaryMethod(line, `/${service.fullName}/${method.name}`, method) });
    }
    return methods;
  }
  return {
    sites: client(SitesDefinition),
    objectStore: client(ObjectStoreDefinition),
    identity: client(IdentityDefinition),
    content: client(ContentDefinition),
    imageOps: client(ImageOpsDefinition),
    imageCache: client(ImageCacheDefinition),
    textLayout: client(TextLayoutDefinition),
    close() {
      isClosed = true;
      if (!callsUnderWay) channel.close();
    },
  };
}

/** Checks the request, adds the key, and turns a failure into a PlinthError. */
function streamMiddleware(service: TsProtoServiceDefinition, line: Line): ClientMiddleware {
  const requestTypes = new Map(
    Object.values(service.methods).map((method) => [`/${service.fullName}/${method.name}`, method.requestType]),
  );
  return async function* (call, options) {
    const type = requestTypes.get(call.method.path) as RequestType;
    const request = call.requestStream ? checkEach(type, call.request) : checkRequest(type, call.request);
    const metadata = line.sign(options.metadata);

    let trailer: Metadata | undefined;
    const onTrailer = (received: Metadata) => {
      trailer = received;
      options.onTrailer?.(received);
    };
    line.began();
    try {
      return yield* call.next(request as never, { ...options, metadata, onTrailer });
    } catch (error) {
      if (!(error instanceof ClientError)) throw error;
      if (!call.requestStream && error.details.includes("serialization failure")) refuseUnencodable(type, call.request);
      throw callFailure(error, trailer);
    } finally {
      line.ended();
    }
  };
}
