import { once } from "node:events";
import { connect, createServer } from "node:net";

/** Starts a proxy between Plinth and PostgreSQL that counts statements, including BEGIN and COMMIT. */
export async function countingProxy(databaseUrl) {
  const url = new URL(databaseUrl);
  const target = { host: url.hostname, port: Number(url.port) };
  let statements = 0;
  const server = createServer({ noDelay: true }, (client) => {
    const database = connect({ ...target, noDelay: true });
    client.pipe(database).pipe(client);
    client.on("error", () => database.destroy());
    database.on("error", () => client.destroy());
    let unread = Buffer.alloc(0);
    // Only the first message has no letter before its length.
    let letters = 0;
    client.on("data", (chunk) => {
      unread = Buffer.concat([unread, chunk]);
      while (unread.length >= letters + 4 && unread.length >= letters + unread.readUInt32BE(letters)) {
        if (letters && "QE".includes(String.fromCharCode(unread[0]))) statements++;
        unread = unread.subarray(letters + unread.readUInt32BE(letters));
        letters = 1;
      }
    });
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  url.host = `127.0.0.1:${server.address().port}`;
  return {
    url: url.href,
    /** Returns the fewest statements that `work` takes in several rounds, as the server's own jobs run some too. */
    async count(work) {
      const counts = [];
      while (counts.length < 5) {
        const before = statements;
        await work();
        counts.push(statements - before);
      }
      return Math.min(...counts);
    },
    close: () => void server.close(),
  };
}
