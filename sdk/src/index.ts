// The entry point for Node. Edge bundlers resolve the package to fetch.ts instead.
import { createPlinth, type Plinth } from "./connect.js";
import { NODE_FILES } from "./images/node-files.js";
import { checkOptions, refuseOptions } from "./options.js";
import { Connection, type ConnectionOptions } from "./transport/connection.js";
import { type GrpcOptions, GrpcTransport } from "./transport/grpc/transport.js";
import { PoolClient } from "./transport/http/pool-client.js";
import { HttpTransport, parseAddress } from "./transport/http/transport.js";
import type { TransportFactory } from "./transport/transport.js";

export { ChannelCredentials } from "nice-grpc";
export * from "./public.js";

export interface ConnectOptions extends ConnectionOptions, GrpcOptions {
  /** "http" uses HTTP/1.1 with keep-alive connections, to the same address. The default is "grpc". */
  transport?: "grpc" | "http";
}

/** Creates the clients. The connection opens with the first call, and reopens by itself. */
export function connect(options: ConnectOptions): Plinth {
  const { transport = "grpc", tls, credentials, channelOptions, ...common } = options ?? ({} as ConnectOptions);
  const connection = new Connection(common, transportOf(transport, { tls, credentials, channelOptions }));
  return createPlinth(connection, NODE_FILES);
}

function transportOf(name: string, options: GrpcOptions): TransportFactory {
  const { tls, ...grpcOnly } = options;
  checkOptions(tls ?? {}, ["ca", "cert", "key"]);
  if (!tls?.cert !== !tls?.key) throw new TypeError("connect() takes tls.cert and tls.key together");
  if (tls && options.credentials) throw new TypeError("connect() takes tls or credentials, not both");
  if (name === "grpc") return (address, metadata) => new GrpcTransport(address, metadata, options);
  if (name !== "http") throw new TypeError(`connect() takes "grpc" or "http" as its transport, not "${name}"`);
  refuseOptions(grpcOnly, 'is an option of gRPC, and does not apply to transport: "http"');
  return (address, metadata) => {
    const url = parseAddress(address, Boolean(tls));
    return new HttpTransport(url, metadata, new PoolClient(url, tls));
  };
}
