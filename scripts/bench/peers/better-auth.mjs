// Runs better-auth as a service of its own, over node:http.
import { createServer } from "node:http";
import { betterAuth } from "better-auth";
import { toNodeHandler } from "better-auth/node";
import pg from "pg";

const [connectionString, options] = process.argv.slice(2);
const auth = betterAuth({ ...JSON.parse(options), database: new pg.Pool({ connectionString }) });
const server = createServer(toNodeHandler(auth)).listen(0, "127.0.0.1", () => process.send(server.address().port));
