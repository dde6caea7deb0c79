import { randomBytes } from "node:crypto";
import { pottery } from "./pottery.mjs";

/** Each content item has a description, the page that shows it, and its text. */
const TEXTS = {
  banner: ["The strip at the top of every page", "/", "Free delivery from €60"],
  headline: ["The front page's title", "/", "Pottery for every day"],
  welcome: ["The lines beneath it", "/", "Six shapes in six glazes, made in small batches."],
  delivery: [
    "The note on each product's page",
    "/products/cobalt-teapot",
    "Packed in paper, and sent within two days.",
  ],
  footer: ["The foot of every page", "/", "Kiln is an example. Nothing here is for sale."],
};

/** Fills the shop, and returns the logins of its two editors. */
export async function seed(plinth) {
  const password = randomBytes(9).toString("base64url");
  const editors = ["editor", "proofreader"].map((name) => ({ name, email: `${name}@example.com`, editor: true }));
  await Promise.all([
    ...editors.map((fields) => plinth.identity.createUser({ fields, password })),
    ...pottery(plinth).map(async ({ id, picture, ...fields }) => {
      const { imageId } = await picture.store();
      await plinth.collection("/Products").put(id, { ...fields, picture: { imageId } });
    }),
    ...Object.entries(TEXTS).map(async ([name, [description, previewUrl, text]]) => {
      await plinth.content.updateItem({ name, description, previewUrl });
      await plinth.content.saveDraft({ name, text });
    }),
  ]);
  await plinth.content.publish({ all: true });
  return { emails: editors.map(({ email }) => email), password };
}
