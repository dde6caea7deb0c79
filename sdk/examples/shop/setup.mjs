// Prepares a site for the shop. Run it with the root key; the shop itself never sees that key.
import { expression } from "plinth-sdk";

/** A stored image cannot be deleted while such a field holds it. */
const picture = (name) => ({
  name,
  type: "FIELD_TYPE_OBJECT",
  fields: [{ name: "imageId", type: "FIELD_TYPE_IMAGE" }],
});

/** `providers` has each provider's settings under the name that visitors see, such as `{ Google: { preset, … } }`. */
export async function setUp(plinth, shopUrl, providers = {}) {
  await plinth.identity.putUserType({
    userType: {
      openSignup: true,
      // `editor` is not a self-service field, so nobody can make themselves one.
      selfServiceFields: ["name", "avatar"],
      session: { identifiedFields: ["name"] },
      mail: { recoveryUrl: `${shopUrl}/reset`, verificationUrl: `${shopUrl}/confirm` },
      mailLogin: { loginUrl: `${shopUrl}/login/link` },
      passkeys: { origins: [shopUrl], rpName: "Kiln" },
      providers: Object.entries(providers).map(([label, provider]) => ({ ...provider, name: label.toLowerCase() })),
      redirects: { callbackUrls: [`${shopUrl}/login/callback`] },
    },
  });
  await plinth.objectStore.defineCollection({
    collection: "/Users",
    // A user who comes by mail or through a provider has given no name.
    fields: [{ name: "name", type: "FIELD_TYPE_TEXT", maxLength: 60 }, picture("avatar")],
  });
  await plinth.objectStore.defineCollection({
    collection: "/Products",
    fields: [
      { name: "name", type: "FIELD_TYPE_TEXT", required: true, indexed: true, searchWeight: 3 },
      { name: "description", type: "FIELD_TYPE_TEXT", searchWeight: 1 },
      { name: "cents", type: "FIELD_TYPE_INTEGER", required: true, minValue: 0 },
      picture("picture"),
    ],
    searchLanguage: "en",
    synonyms: [{ terms: ["cup", "mug", "beaker"], oneWay: true }],
    rules: { read: expression`true` },
  });
  await plinth.objectStore.defineCollection({
    collection: "/Orders",
    // Plinth sets `customer`, and shows an order to nobody else.
    ownerField: "customer",
    fields: [
      { name: "customer", references: "/Users", onDelete: "ON_DELETE_CASCADE", indexed: true },
      { name: "address", type: "FIELD_TYPE_TEXT", required: true, maxLength: 300 },
      {
        name: "lines",
        type: "FIELD_TYPE_OBJECT",
        list: true,
        // A line keeps its name and price, so an order outlives its products.
        fields: [{ name: "product", references: "/Products", onDelete: "ON_DELETE_SET_NULL" }],
      },
    ],
  });
  const key = async (label, scopes, paths) => (await plinth.sites.createApiKey({ label, scopes, paths })).secret;
  return {
    SHOP_KEY: await key(
      "shop",
      ["identity:login", "content:read", "objects:write", "images:write"],
      ["/Products", "/Orders"],
    ),
    SHOP_EDITOR_KEY: await key("shop's editor", ["content:publish"]),
    SHOP_PROVIDERS: Object.keys(providers).join(),
  };
}
