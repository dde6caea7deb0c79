import { connect as connectByFetch } from "../../sdk/dist/fetch.js";
import { openClients } from "./clients.ts";
import { client, ROOT_KEY, sharedAddress } from "./plinth.ts";

export const TRANSPORTS = ["grpc", "http", "fetch"];

/** Returns what `client` does, on one of the SDK's transports. */
export function clientOver(transport, options = {}) {
  if (transport !== "fetch") return client({ transport, ...options });
  const plinth = connectByFetch({ address: sharedAddress, key: ROOT_KEY, retries: 0, ...options });
  openClients.add(plinth);
  return plinth;
}
