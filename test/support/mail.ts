import { once } from "node:events";
import { buffer } from "node:stream/consumers";
import { simpleParser } from "mailparser";
import { SMTPServer } from "smtp-server";
import { afterAll, vi } from "vitest";
import { newStorage, uniqueName } from "./plinth.ts";
import { launchServer } from "./server-process.mjs";

export const LOGIN = { user: "shop@example.com", pass: "p:ss/word@1" };
export const reply = (responseCode, text) => Object.assign(new Error(text), { responseCode });
export const newAddress = () => `${uniqueName()}@example.com`;
export const boxes = (...addresses) => addresses.map((address) => ({ address }));

/** Builds a SendMail request from flat fields, as in JSON. If a part has both a value and a path, the path wins. */
export function mailRequest({ subject, subjectPath, text, textPath, html, htmlPath, attachments = [], ...rest }) {
  function oneOf(members) {
    const [$case, value] = Object.entries(members).find(([, given]) => given !== undefined) ?? [];
    return $case && { $case, value };
  }
  return {
    ...rest,
    subjectSource: oneOf({ subjectPath, subject }),
    textSource: oneOf({ textPath, text }),
    htmlSource: oneOf({ htmlPath, html }),
    attachments: attachments.map(({ path, data, ...more }) => ({ ...more, source: oneOf({ path, data }) })),
  };
}

/**
 * Starts an SMTP server on loopback. `rules` maps an address to a function that gets the stage ("from", "to" or
 * "data") and the message, and may wait or throw a `reply`. `seen` has every message that arrived, accepted or not.
 */
export async function startSmtp(options = {}) {
  const [seen, taken, rules] = [[], [], new Map()];
  async function obey(addresses, stage, message) {
    for (const address of addresses) await rules.get(address)?.(stage, message);
  }
  async function receive(stream, { envelope, secure }) {
    const raw = await buffer(stream);
    const recipients = envelope.rcptTo.map(({ address }) => address);
    const parsed = await simpleParser(raw, { keepCidLinks: true });
    const message = { ...parsed, raw: raw.toString(), sender: envelope.mailFrom.address, recipients, secure };
    seen.push(message);
    await obey(recipients, "data", message);
    taken.push(message);
  }
  const answer = (work, done) => void work.then(() => done(), done);
  const server = new SMTPServer({
    hideSTARTTLS: true,
    allowInsecureAuth: true,
    disableReverseLookup: true,
    closeTimeout: 100,
    onAuth: ({ username, password }, _, done) =>
      username === LOGIN.user && password === LOGIN.pass ? done(null, { user: username }) : done(reply(535, "no")),
    onMailFrom: ({ address }, _, done) => answer(obey([address], "from"), done),
    onRcptTo: ({ address }, _, done) => answer(obey([address], "to"), done),
    onData: (stream, session, done) => answer(receive(stream, session), done),
    ...options,
  });
  server.on("error", () => {});
  await once(server.listen(0, "127.0.0.1"), "listening");
  const { port } = server.server.address();
  const authority = `${encodeURIComponent(LOGIN.user)}:${encodeURIComponent(LOGIN.pass)}@127.0.0.1:${port}`;
  const to = (address, list = taken) => list.filter(({ recipients }) => recipients.includes(address));
  return {
    authority,
    rules,
    seen,
    to,
    settings: {
      PLINTH_SMTP_URL: `smtp://${authority}?tls=none`,
      PLINTH_MAIL_FROM: "The Shop <shop@example.com>",
      PLINTH_MAIL_RETRY_SECONDS: "1",
    },
    /** Waits for an address's first message, or a later one. */
    async arrival(address, index = 0) {
      // Concurrent tests call this too, and they cannot use the global `expect.poll`.
      return vi.waitUntil(() => to(address)[index], 30_000);
    },
    close: () => new Promise((resolve) => server.close(resolve)),
  };
}

/** Starts an SMTP server, and a Plinth that uses it, for a whole test file. */
export async function mailingServer(env = {}) {
  const smtp = await startSmtp();
  const server = await launchServer({ ...(await newStorage({ forFile: true })), ...smtp.settings, ...env });
  afterAll(async () => {
    await server.stop("SIGKILL");
    await smtp.close();
  });
  return { smtp, server };
}

/** Waits until a message has been sent or has failed, and returns its record. */
export function ended({ pages }, { mail: { id } }) {
  const ifEnded = ({ mail }) => mail.state !== "MAIL_STATE_QUEUED" && mail;
  return vi.waitUntil(() => pages.getMail({ id }).then(ifEnded), { timeout: 30_000 });
}
