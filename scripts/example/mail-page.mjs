// Serves a web page that shows the newest mail in a test server's mailbox.
import { once } from "node:events";
import { createServer } from "node:http";
import { html } from "hono/html";

const SHOWN = 50;

const linked = (text) =>
  text.split(/(https?:\/\/\S+)/).map((part, index) => (index % 2 ? html`<a href="${part}">${part}</a>` : part));

const article = ({ to, subject, text }) =>
  html`<article><h2>${subject}</h2><p>To ${to.join(", ")}</p><p style="white-space: pre-wrap">${linked(text)}</p></article>`;

export async function serveMailPage(mailbox) {
  const web = createServer(async (_, response) => {
    const messages = (await mailbox.list()).slice(-SHOWN).reverse();
    response.setHeader("content-type", "text/html; charset=utf-8");
    response.end(
      String(html`<!doctype html><title>Mail</title><h1>Caught mail (${messages.length})</h1>${messages.map(article)}`),
    );
  });
  await once(web.listen(0, "127.0.0.1"), "listening");
  return { url: `http://localhost:${web.address().port}`, stop: () => web.close().closeAllConnections() };
}
