// This load queues mail, which must arrive at least once.
import { once } from "node:events";
import { text } from "node:stream/consumers";
import { SMTPServer } from "smtp-server";
import { CALL_TIMEOUT_MS, until } from "../wait.mjs";

/** Starts an SMTP server on loopback. `arrivals` has the subject of each message that it has accepted. */
export async function startInbox() {
  const arrivals = [];
  const server = new SMTPServer({
    authOptional: true,
    hideSTARTTLS: true,
    disableReverseLookup: true,
    closeTimeout: 100,
    onData(stream, _, done) {
      text(stream).then((message) => done(null, void arrivals.push(/^Subject: (\S+)/m.exec(message)?.[1])), done);
    },
  });
  server.on("error", () => {});
  await once(server.listen(0, "127.0.0.1"), "listening");
  return { arrivals, port: server.server.address().port, close: () => new Promise((done) => server.close(done)) };
}

export function mail({ plinth: { pages }, ledger, inbox }) {
  function send(number) {
    const subject = `order-${number}`;
    const message = {
      to: [{ address: "customer@example.com" }],
      subjectSource: { $case: "subject", value: subject },
      textSource: { $case: "text", value: "It is on its way." },
    };
    return ledger.write("mail", subject, true, () => pages.sendMail(message));
  }

  async function check() {
    const isEmpty = async () => !(await pages.listMail({ state: "MAIL_STATE_QUEUED", pageSize: 1 })).mails.length;
    // The wait between attempts doubles, so it may be as long as the longest fault was.
    if (!(await until(isEmpty, 4 * CALL_TIMEOUT_MS))) ledger.problems.push("the outbox does not empty");
    const arrived = new Set(inbox.arrivals);
    ledger.compare("mail", ({ id }) => arrived.has(id) || undefined);
  }

  return { steps: { mail: send }, check };
}
