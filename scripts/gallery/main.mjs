// npm run gallery -- [NAME…]: draws the manual's images, with Plinth itself.
import { mkdirSync, writeFileSync } from "node:fs";
import { Stage } from "../bench/stage.mjs";

const GALLERIES = ["images", "text"];
const folder = new URL("../../docs/images/", import.meta.url);

const stage = new Stage();
try {
  const plinth = await stage.plinth();
  mkdirSync(folder, { recursive: true });
  for (const gallery of process.argv.length > 2 ? process.argv.slice(2) : GALLERIES) {
    const images = await (await import(`./${gallery}.mjs`)).draw(plinth);
    for (const [name, data] of Object.entries(images)) writeFileSync(new URL(`${name}.webp`, folder), data);
  }
} finally {
  await stage.close();
}
