// node sdk/examples/resize.mjs photo.jpg small.jpg [width]
import { readFile } from "node:fs/promises";
import { connect } from "plinth-sdk";

const [input, output, width = "720"] = process.argv.slice(2);
if (!output) {
  console.error("Usage: node sdk/examples/resize.mjs INPUT OUTPUT [WIDTH]");
  process.exit(2);
}

const key = process.env.PLINTH_ROOT_KEY ?? (await readFile("plinth-data/root-key", "utf8"));
const plinth = connect({ address: process.env.PLINTH_GRPC_ADDRESS, key });
try {
  const image = await plinth
    .picture({ path: input })
    .resize({ width: Number(width) })
    .toFile(output);
  console.log(`${output}: ${image.width}×${image.height}, ${image.mimeType}, ${image.data.length} bytes`);
} catch (error) {
  console.error(error.message);
  process.exitCode = 1;
} finally {
  plinth.close();
}
