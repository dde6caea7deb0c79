// Keeps a server's workers busy with uploads from the message `true` to the message `false`, and then sends their rate.
import { availableParallelism } from "node:os";
import { connect } from "../../../sdk/dist/index.js";
import { rate } from "../measure.mjs";
import { generatePhoto } from "../photo.mjs";

const [address, key] = process.argv.slice(2);
const { imageOps } = connect({ address, key });
const source = { kind: { $case: "data", value: await generatePhoto() } };
const upload = () => imageOps.transform({ source, steps: [{ kind: { $case: "resize", value: { width: 720 } } }] });

let isWanted = false;
process.on("message", async (wanted) => {
  isWanted = wanted;
  if (wanted) process.send(await rate(upload, 2 * availableParallelism(), () => !isWanted));
});
process.on("disconnect", () => process.exit());
process.send("ready");
