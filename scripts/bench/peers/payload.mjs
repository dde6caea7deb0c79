// Serves Payload's REST API over node:http, with its PostgreSQL adapter and two collections that anyone may use.
import { createServer } from "node:http";
import { buffer } from "node:stream/consumers";
import { postgresAdapter } from "@payloadcms/db-postgres";
import { buildConfig, getPayload, handleEndpoints } from "payload";

const [connectionString] = process.argv.slice(2);
const collection = (slug) => ({
  slug,
  access: { create: () => true, read: () => true },
  fields: [
    { name: "name", type: "text" },
    { name: "category", type: "text", index: true },
    { name: "price", type: "number", index: true },
    { name: "stock", type: "number" },
    { name: "active", type: "checkbox" },
  ],
});
const config = buildConfig({
  secret: "a-secret-for-the-benchmark-0123456789-abcdefghij",
  telemetry: false,
  typescript: { autoGenerate: false },
  logger: { options: { level: "error" } },
  db: postgresAdapter({ pool: { connectionString } }),
  collections: [collection("created"), collection("listed")],
});
// The adapter makes its tables only outside production mode.
await getPayload({ config });
process.env.NODE_ENV = "production";

const server = createServer(async (incoming, outgoing) => {
  const { method, headers, url } = incoming;
  const body = method === "POST" ? await buffer(incoming) : undefined;
  const request = new Request(`http://127.0.0.1${url}`, { method, headers, body });
  const response = await handleEndpoints({ config, request });
  outgoing.writeHead(response.status, Object.fromEntries(response.headers)).end(await response.text());
});
server.listen(0, "127.0.0.1", () => process.send(server.address().port));
process.on("disconnect", () => process.exit());
