import { createServer } from "node:http";
import { createIPX, createIPXNodeHandler, ipxFSStorage } from "ipx";

const ipx = createIPX({ storage: ipxFSStorage({ dir: process.argv[2] }) });
const server = createServer(createIPXNodeHandler(ipx)).listen(0, "127.0.0.1", () =>
  process.send(server.address().port),
);
process.on("disconnect", () => process.exit());
