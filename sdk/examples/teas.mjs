// A typical task. python/teas.py is the same in Python.
import { connect, hasReason, where } from "plinth-sdk";

const client = connect({ address: process.env.PLINTH_GRPC_ADDRESS, key: process.env.PLINTH_KEY });
const teas = client.collection("/Teas");
await teas.put("sencha", { name: "Sencha", stock: 3, added: new Date() });
await teas.update("sencha", (tea) => ({ ...tea, stock: tea.stock - 1 }));
for await (const { fields } of teas.search({ filter: where("stock").gt(0), orderBy: ["name"] })) {
  console.log(fields.name, fields.stock);
}

const image = await client.picture({ path: "photo.jpg" }).resize({ width: 720 }).toFile("small.jpg");
console.log(image.width, image.height);

try {
  await teas.delete("missing");
} catch (error) {
  if (!hasReason(error, "NOT_FOUND")) throw error;
  console.log(error.reason, error.metadata.name);
}
client.close();
