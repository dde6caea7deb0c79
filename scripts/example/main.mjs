// Runs the example shop on a throw-away Plinth, until it is interrupted.
import { spawn } from "node:child_process";
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { connect } from "../../sdk/dist/index.js";
import { setUp } from "../../sdk/examples/shop/setup.mjs";
import { launchServer } from "../../test/support/server-process.mjs";
import { root } from "../run.mjs";
import { startCatcher } from "./catcher.mjs";
import { seed } from "./seed.mjs";

const { PORT = "3000" } = process.env;
const url = `http://localhost:${PORT}`;
const interrupted = new Promise((resolve) => process.on("SIGINT", resolve).on("SIGTERM", resolve));
const stops = [];
try {
  console.log("Starting Plinth, and drawing the pottery…");
  const folder = mkdtempSync(join(tmpdir(), "plinth-shop-"));
  stops.push(() => rmSync(folder, { recursive: true, force: true }));
  const mail = await startCatcher();
  stops.push(mail.stop);
  const key = randomUUID();
  const settings = { PLINTH_DATA_DIR: folder, PLINTH_ROOT_KEY: key, PLINTH_SECRET: randomUUID() };
  const server = await launchServer(
    { ...settings, PLINTH_SMTP_URL: mail.smtpUrl, PLINTH_MAIL_FROM: "Kiln <shop@example.com>" },
    { keepLog: false },
  );
  stops.push(server.stop);

  const plinth = connect({ address: server.address, key });
  stops.push(plinth.close);
  const keys = await setUp(plinth, url);
  const editors = await seed(plinth);

  const env = { ...keys, PORT, PLINTH_GRPC_ADDRESS: server.address };
  const shop = spawn(process.execPath, [join(root, "sdk/examples/shop/server.mjs")], {
    env,
    stdio: ["ignore", "pipe", "inherit"],
  });
  stops.push(() => shop.kill());
  const ended = once(shop, "exit");
  await Promise.race([once(shop.stdout, "data"), ended]);
  if (shop.exitCode !== null) throw new Error(`The shop did not start. If port ${PORT} is taken, set PORT to another.`);
  console.log(`
  Shop      ${url}
  Mail      ${mail.url}
  Editors   ${editors.emails.join(", ")}
  Password  ${editors.password}

Ctrl-C ends it, and deletes its data.`);
  await Promise.race([interrupted, ended]);
} catch (error) {
  console.error(error.message);
  process.exitCode = 1;
} finally {
  for (const stop of stops.toReversed()) await stop();
}
