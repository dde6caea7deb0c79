import { spawn } from "node:child_process";
import { once } from "node:events";
import { createServer as createHttpServer } from "node:http";
import { connect, createServer } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, onTestFinished, test } from "vitest";
import { startProxy } from "../../../scripts/chaos/proxy.mjs";
import { noto } from "../../support/fonts.ts";
import { boxes, ended, newAddress, startSmtp } from "../../support/mail.ts";
import { newFolder, newStorage, ownServer, postgresUrl } from "../../support/plinth.ts";
import { MAIN } from "../../support/server-process.mjs";
import { streamOf, take } from "../../support/store.ts";

const BRIEF = { PLINTH_SHUTDOWN_SECONDS: "1" };
/** For a busy machine. Whatever hangs in these tests would take longer still. */
const SLACK_MS = 3500;

async function expectTimelyStop(server) {
  const start = performance.now();
  expect(await server.stop()).toBe(0);
  expect(performance.now() - start).toBeLessThan(1000 + SLACK_MS);
}

async function expectKept(settings) {
  const { root } = await ownServer(settings);
  expect((await root.objectStore.getObject({ path: "/Notes/kept" })).object.path).toBe("/Notes/kept");
}

/** Accepts connections, and never answers. */
async function silentServer() {
  const sockets = [];
  const server = createServer((socket) => sockets.push(socket.on("error", () => {})));
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => {
    server.close();
    for (const socket of sockets) socket.destroy();
  });
  return { address: `127.0.0.1:${server.address().port}`, sockets };
}

test("idle connections do not delay a stop", async () => {
  const server = await ownServer({ PLINTH_SHUTDOWN_SECONDS: "600" });
  for (const [url, sent] of [
    [server.httpUrl, ""],
    [server.httpUrl, "GET /healthz HTTP/1.1\r\n"],
    [server.httpUrl, "GET /healthz HTTP/1.1\r\nhost: plinth\r\n\r\n"],
    [`http://${server.address}`, ""],
  ]) {
    const socket = connect({ host: "127.0.0.1", port: Number(new URL(url).port), allowHalfOpen: true });
    onTestFinished(() => void socket.destroy());
    await once(socket, "connect");
    socket.on("error", () => {}).write(sent);
  }
  await server.root.sites.getCaller({});
  let code = "running";
  void server.stop().then((exitCode) => (code = exitCode));
  await expect.poll(() => code).toBe(0);
  expect(server.log().at(-1).msg).toBe("stopped");
});

test("long queries do not hold up a stop", async () => {
  const server = await ownServer(BRIEF);
  const { objectStore } = server.root;
  const fields = { text: "tea ".repeat(500) };
  const objects = Array.from({ length: 1000 }, (_, n) => ({ path: `/Things/t${n}`, fields }));
  await take(objectStore.import(streamOf({ objects })));
  await objectStore.putObject({ path: "/Notes/kept" });
  const text = Array.from({ length: 200 }, (_, n) => `text cs 'tea t${n}'`).join(" or ");
  const search = { collection: "/Things", filter: { kind: { $case: "expression", value: { text } } } };
  const searches = Array.from({ length: 8 }, () => objectStore.search(search).catch(({ status }) => status));
  await sleep(300);
  await expectTimelyStop(server);
  expect(await Promise.all(searches)).toContain("UNAVAILABLE");
  await expectKept(server.settings);
});

test.skipIf(!postgresUrl)("a silent database does not hold up a stop", async () => {
  const storage = await newStorage();
  const url = new URL(storage.PLINTH_DATABASE_URL);
  const proxy = await startProxy(Number(url.port));
  onTestFinished(proxy.close);
  url.port = proxy.port;
  const patient = { PLINTH_DATABASE_URL: url.href, PLINTH_DATABASE_TIMEOUT_SECONDS: "60" };
  const server = await ownServer({ ...storage, ...patient, ...BRIEF });
  await server.root.objectStore.putObject({ path: "/Notes/kept" });
  proxy.silence();
  const stranded = server.root.objectStore.putObject({ path: "/Notes/other" }).catch(({ status }) => status);
  await expectTimelyStop(server);
  expect(await stranded).toBe("UNAVAILABLE");
  await expectKept(storage);
});

test("a stop during a start that hangs is on time too", async () => {
  const database = await silentServer();
  const env = {
    ...BRIEF,
    PLINTH_DATA_DIR: newFolder(),
    PLINTH_DATABASE_URL: `postgres://a@${database.address}/a`,
    PLINTH_DATABASE_TIMEOUT_SECONDS: "60",
  };
  const child = spawn(process.execPath, [MAIN, "serve"], { env, stdio: "ignore" });
  onTestFinished(() => void child.kill("SIGKILL"));
  await expect.poll(() => database.sockets.length).not.toBe(0);
  await expectTimelyStop({ stop: async () => child.kill() && (await once(child, "exit"))[0] });
});

test("a silent S3 does not hold up a stop", async () => {
  let isSilent = false;
  const s3 = createHttpServer((_request, response) => isSilent || response.destroy());
  await once(s3.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => s3.close().closeAllConnections());
  const server = await ownServer({
    ...BRIEF,
    PLINTH_S3_URL: `http://127.0.0.1:${s3.address().port}/bucket`,
    PLINTH_S3_ACCESS_KEY_ID: "id",
    PLINTH_S3_SECRET_ACCESS_KEY: "secret",
    PLINTH_S3_TIMEOUT_SECONDS: "60",
  });
  isSilent = true;
  const font = { data: noto("Sans Hebrew"), family: "a" };
  const upload = server.root.textLayout.registerFont(font).catch(({ reason }) => reason);
  await once(s3, "request");
  await expectTimelyStop(server);
  expect(await upload).toBe("ERROR_REASON_SHUTTING_DOWN");
});

test("a silent mail server does not hold up a stop, and the message goes later", async () => {
  const smtp = await startSmtp();
  onTestFinished(smtp.close);
  const address = newAddress();
  smtp.rules.set(address, (stage) => stage === "data" && smtp.rules.delete(address) && new Promise(() => {}));
  const server = await ownServer({ ...smtp.settings, ...BRIEF, PLINTH_MAIL_LEASE_SECONDS: "3" });
  const sent = await server.root.pages.sendMail({ to: boxes(address), textSource: { $case: "text", value: "Jam" } });
  await expect.poll(() => smtp.seen.length).toBe(1);
  await expectTimelyStop(server);
  const { root } = await ownServer(server.settings);
  expect(await ended(root, sent)).toMatchObject({ state: "MAIL_STATE_SENT" });
});
