// Runs the example shop on a throw-away Plinth, until it is interrupted.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { createServer } from "node:net";
import { join } from "node:path";
import { setUp } from "../../sdk/examples/shop/setup.mjs";
import { startTestServer } from "../../server/dist/testing/index.js";
import { root } from "../run.mjs";
import { serveMailPage } from "./mail-page.mjs";
import { seed } from "./seed.mjs";

const { PORT = "3000" } = process.env;
const url = `http://localhost:${PORT}`;
const interrupt = new AbortController();
for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(signal, () => interrupt.abort());
const interrupted = once(interrupt.signal, "abort");
const unlessInterrupted = (work) => Promise.race([work, interrupted.then(() => interrupt.signal.throwIfAborted())]);

async function checkPort() {
  if (!/^[1-9]\d*$/.test(PORT) || PORT > 65535) throw new Error(`PORT must be from 1 to 65535, not "${PORT}".`);
  const probe = createServer().listen(Number(PORT), "127.0.0.1");
  await once(probe, "listening").catch(({ code }) => {
    throw new Error(`Port ${PORT} cannot be used (${code}). Set PORT to another.`);
  });
  await once(probe.close(), "close");
}

const stops = [];
try {
  await checkPort();
  console.log("Starting Plinth, and drawing the pottery…");
  const server = await startTestServer({ settings: { PLINTH_MAIL_FROM: "Kiln <shop@example.com>" } });
  stops.push(server.stop);
  const mail = await serveMailPage(server.mailbox);
  stops.push(mail.stop);

  const { plinth } = server;
  const keys = await unlessInterrupted(setUp(plinth, url));
  const editors = await unlessInterrupted(seed(plinth));

  const env = { ...keys, PORT, PLINTH_GRPC_ADDRESS: server.address };
  const shop = spawn(process.execPath, [join(root, "sdk/examples/shop/server.mjs")], {
    env,
    stdio: ["ignore", "pipe", "inherit"],
  });
  stops.push(() => shop.kill());
  const failed = once(shop, "exit").then(([code, signal]) => {
    throw new Error(`The shop has ended (${signal ?? code}).`);
  });
  await unlessInterrupted(Promise.race([once(shop.stdout, "data"), failed]));
  console.log(`
  Shop      ${url}
  Mail      ${mail.url}
  Editors   ${editors.emails.join(", ")}
  Password  ${editors.password}

Ctrl-C ends it, and deletes its data.`);
  await unlessInterrupted(failed);
} catch (error) {
  // Ctrl-C also reaches the shop, so the errors that follow it are expected.
  if (!interrupt.signal.aborted) {
    console.error(error.message);
    process.exitCode = 1;
  }
} finally {
  for (const stop of stops.toReversed()) await stop();
}
// Calls that the interrupt has cut short would go on retrying.
process.exit();
