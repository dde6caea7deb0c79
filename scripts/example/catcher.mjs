// Runs an SMTP server that delivers nothing, and a web page that shows the mail that it has received.
import { once } from "node:events";
import { createServer } from "node:http";
import { html } from "hono/html";
import { simpleParser } from "mailparser";
import { SMTPServer } from "smtp-server";

const KEPT = 50;

const linked = (text) =>
  text.split(/(https?:\/\/\S+)/).map((part, index) => (index % 2 ? html`<a href="${part}">${part}</a>` : part));

const article = ({ to, subject, text = "" }) =>
  html`<article><h2>${subject}</h2><p>To ${to?.text}</p><p style="white-space: pre-wrap">${linked(text)}</p></article>`;

export async function startCatcher() {
  let messages = [];
  const smtp = new SMTPServer({
    disabledCommands: ["AUTH", "STARTTLS"],
    disableReverseLookup: true,
    closeTimeout: 100,
    onData(stream, _, done) {
      simpleParser(stream, (error, message) => {
        if (message) messages = [message, ...messages].slice(0, KEPT);
        done(error);
      });
    },
  }).on("error", (error) => console.error(`Mail: ${error.message}`));
  const web = createServer((_, response) => {
    response.setHeader("content-type", "text/html; charset=utf-8");
    response.end(
      String(html`<!doctype html><title>Mail</title><h1>Caught mail (${messages.length})</h1>${messages.map(article)}`),
    );
  });
  await Promise.all(
    [smtp.listen(0, "127.0.0.1"), web.listen(0, "127.0.0.1")].map((server) => once(server, "listening")),
  );
  return {
    smtpUrl: `smtp://127.0.0.1:${smtp.server.address().port}?tls=none`,
    url: `http://localhost:${web.address().port}`,
    stop() {
      web.close().closeAllConnections();
      smtp.close();
    },
  };
}
