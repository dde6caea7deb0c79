import { afterAll } from "vitest";
import { mailingServer } from "../support/mail.ts";
import { png } from "../support/mirrors.ts";
import { startOidc } from "../support/oidc.ts";
import { reply, startOrigin } from "../support/origin.ts";

/** The pages whose samples send mail, fetch, or back up a whole server. */
export const GO_OUTSIDE = [
  "docs/operations/backup.md",
  ...["identity", "image-grabs", "image-mirrors", "image-spools", "login-mail", "login-providers", "mail"].map(
    (name) => `docs/services/${name}.md`,
  ),
];

const PHOTOS_KEY = "key-of-the-photo-search";

/** A Plinth with an SMTP server, and an origin on loopback that stands in for the samples' hosts. */
export async function startOutside() {
  const origin = await startOrigin({}, { forFile: true });
  afterAll(origin.close);
  const oidc = await startOidc({ forFile: true });
  afterAll(oidc.close);
  const { smtp, server } = await mailingServer({ PLINTH_FETCH_ALLOW: `${origin.host},${oidc.host}` });

  const charts = `/charts/${new Date().getUTCFullYear()}/`;
  const chart = `rain-${new Date().toISOString().slice(5, 10).replace("-", "")}.png`;
  const hits = ["/1.png", "/2.png", "/3.png", "/4.png"].map((large) => ({ urls: { large } }));
  for (const [at, { urls }] of hits.entries()) origin.routes[urls.large] = await png([at * 60, 0, 0], 400, 300);
  const linksOpened = {};
  Object.assign(origin.routes, {
    [charts]: reply(`<img src="/1.png"><img src="${chart}">`, { "content-type": "text/html" }),
    [charts + chart]: reply(await png([0, 0, 255], 640, 480), { "last-modified": new Date(0).toUTCString() }),
    "/kettle.png": await png([255, 0, 0], 1600, 1200),
    "/api": ({ headers }, response) =>
      response.writeHead(headers["x-api-key"] === PHOTOS_KEY ? 200 : 403).end(JSON.stringify({ hits })),
    "/provider-login": async ({ headers }, response) => response.end(await oidc.logIn(headers.url, headers.name)),
    "/mailed-link": async ({ headers }, response) => {
      linksOpened[headers.to] ??= 0;
      const { text } = await smtp.arrival(headers.to, linksOpened[headers.to]++);
      response.end(/https:\S+/.exec(text)[0]);
    },
  });

  return {
    smtp,
    address: server.address,
    /** What the samples leave to their readers. */
    prelude: `
      process.env.PHOTOS_KEY = "${PHOTOS_KEY}";
      process.env.STAFF_SECRET = ${JSON.stringify(oidc.provider.clientSecret)};
      const logInAt = async (url, name) =>
        (await fetch("${origin.url("/provider-login")}", { headers: { url, name } })).text();
      const linkMailedTo = async (to) =>
        new URL(await (await fetch("${origin.url("/mailed-link")}", { headers: { to } })).text());`,
    onLoopback: ({ code }) => ({
      code: code
        .replace(/https:\/\/(weather|photos|supplier)\.example/g, origin.url(""))
        .replace("https://login.example", oidc.issuer),
    }),
  };
}
