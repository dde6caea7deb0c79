// This origin serves a different JPEG at each path. /downloads reports how many it has sent.
import { createServer } from "node:http";
import { generateWebPhoto } from "../photo.mjs";

const photo = await generateWebPhoto();
let downloads = 0;

const server = createServer(({ url, method, headers }, response) => {
  if (url === "/downloads") return response.end(String(downloads));
  if (headers["if-none-match"] === '"1"') return response.writeHead(304).end();
  if (method === "GET") downloads++;
  // Decoders ignore what follows the image.
  response.writeHead(200, { etag: '"1"' }).end(Buffer.concat([photo, Buffer.from(url)]));
});
server.listen(0, "127.0.0.1", () => process.send(server.address().port));
