// Exits with 0 if the server in this container is ready.
const { PLINTH_HTTP_ADDRESS, PLINTH_HTTP_TLS_CERT } = process.env;
const scheme = PLINTH_HTTP_TLS_CERT?.trim() ? "https" : "http";
const address = (PLINTH_HTTP_ADDRESS?.trim() || "127.0.0.1:8080")
  .replace(/^0\.0\.0\.0:/, "127.0.0.1:")
  .replace("[::]", "[::1]");

function end(isReady, why) {
  console.log(why);
  process.exit(isReady ? 0 : 1);
}

const { get } = await import(`node:${scheme}`);
// The certificate is for the public name, and nothing secret is sent.
get(`${scheme}://${address}/readyz`, { rejectUnauthorized: false }, ({ statusCode }) =>
  end(statusCode === 200, `/readyz answers ${statusCode}`),
).on("error", ({ message }) => end(false, message));
