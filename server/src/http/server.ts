import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { StartupError } from "../errors.js";
import type { Address } from "../settings-reader.js";

export interface HttpServer {
  address: Address;
  stop(): Promise<void>;
}

/** The HTTP side: `/healthz`, for probes that do not speak gRPC. */
export async function listenHttp({ host, port }: Address): Promise<HttpServer> {
  const server = createServer((request, response) => {
    const found = request.url?.split("?")[0] === "/healthz";
    response.writeHead(found ? 200 : 404, { "content-type": "text/plain; charset=utf-8", "cache-control": "no-store" });
    response.end(found ? "ok\n" : "not found\n");
  });
  server.listen(port, host.replace(/^\[|\]$/g, ""));
  await once(server, "listening").catch((error: Error) => {
    throw new StartupError(`Cannot listen on ${host}:${port} (PLINTH_HTTP_ADDRESS): ${error.message}`);
  });
  return {
    address: { host, port: (server.address() as AddressInfo).port },
    async stop() {
      server.close();
      server.closeAllConnections();
      await once(server, "close");
    },
  };
}
