// Prepares a site for the shop. Run it with the root key; the shop itself never sees that key.
export async function setUp(plinth, shopUrl) {
  await plinth.identity.putUserType({
    userType: {
      openSignup: true,
      // `editor` is not a self-service field, so nobody can make themselves one.
      selfServiceFields: ["name", "avatar"],
      session: { identifiedFields: ["name"] },
      mail: { recoveryUrl: `${shopUrl}/reset`, verificationUrl: `${shopUrl}/confirm` },
    },
  });
  await plinth.objectStore.defineCollection({
    collection: "/Users",
    fields: [{ name: "name", type: "FIELD_TYPE_TEXT", required: true, maxLength: 60 }],
  });
  await plinth.objectStore.defineCollection({
    collection: "/Users/*/Orders",
    fields: [{ name: "address", type: "FIELD_TYPE_TEXT", required: true, maxLength: 300 }],
  });
  await plinth.objectStore.defineCollection({
    collection: "/Products",
    fields: [
      { name: "name", type: "FIELD_TYPE_TEXT", required: true, indexed: true, wordsIndexed: true },
      { name: "cents", type: "FIELD_TYPE_INTEGER", required: true, minValue: 0 },
    ],
  });
  const key = async (label, scopes) => (await plinth.sites.createApiKey({ label, scopes })).secret;
  return {
    SHOP_KEY: await key("shop", ["identity:login", "content:read", "objects:write", "images:write"]),
    SHOP_EDITOR_KEY: await key("shop's editor", ["content:publish"]),
  };
}
