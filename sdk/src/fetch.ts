// The entry point for edge runtimes: `plinth-sdk/fetch`. Nothing that it imports may need Node.
import { createPlinth, type Plinth } from "./connect.js";
import { refuseOptions } from "./options.js";
import { Connection, type ConnectionOptions } from "./transport/connection.js";
import { FetchClient } from "./transport/http/fetch-client.js";
import { HttpTransport, parseAddress } from "./transport/http/transport.js";

export * from "./public.js";

export interface ConnectOptions extends ConnectionOptions {
  /** Calls always go over HTTP. The option lets Node and an edge runtime share one call of `connect`. */
  transport?: "http";
}

/** Creates the clients, which call the server through the runtime's `fetch`. */
export function connect(options: ConnectOptions): Plinth {
  type Given = ConnectOptions & Partial<Record<"tls" | "credentials" | "channelOptions", unknown>>;
  const { transport = "http", tls, credentials, channelOptions, ...common } = (options ?? {}) as Given;
  if (transport !== "http")
    throw new TypeError(`transport: "${transport}" is not available: plinth-sdk/fetch calls over HTTP only`);
  refuseOptions(
    { tls, credentials, channelOptions },
    "needs the SDK's Node build. With fetch, an https:// address turns TLS on, and the runtime chooses the certificates",
  );
  const connection = new Connection(common, (address, metadata) => {
    const url = parseAddress(address);
    return new HttpTransport(url, metadata, new FetchClient(url));
  });
  return createPlinth(connection);
}
