// Only identity:admin writes the fields that decide what a user may do, by whichever call.
import { expect, test } from "vitest";
import { ANN, PASSWORD, password, withAnn } from "../../support/identity.ts";
import { newKey, refused } from "../../support/plinth.ts";
import { fieldsAt, fill, put, remove, streamOf, take, where } from "../../support/store.ts";

const path = "/Users/ann";
const needsAdmin = (call) => refused(call, "SCOPE_MISSING", { scope: "identity:admin" });
const writerOf = async (site) => (await newKey(site, ["objects:write"])).objectStore;

test("a store call cannot set, change or remove a protected field", async () => {
  const fields = { email: ANN.name, role: "buyer" };
  const { site, store } = await withAnn({}, { fields });
  const writer = await writerOf(site);
  const replacing = { mode: "IMPORT_MODE_REPLACE", objects: [{ path, fields: { ...fields, role: "admin" } }] };
  for (const call of [
    ...["role", "roles", "admin", "is_admin"].map((name) => () => writer.putObject({ path, fields: { [name]: 1 } })),
    () => writer.putObject({ path, increments: { admin: 1 } }),
    () => writer.putObject({ path, removeFields: ["role"] }),
    () => writer.putObject({ path, fields: { email: ANN.name }, mode: "WRITE_MODE_REPLACE" }),
    () => writer.putObject({ path: "/Users/new", fields: { role: "admin" } }),
    () => writer.commit({ writes: [put("/Other/1"), put(path, { role: "admin" })] }),
    () => writer.commit({ writes: [remove(path), put(path, { role: "admin" })] }),
    () => take(writer.import(streamOf(replacing))),
  ]) {
    await needsAdmin(call());
  }
  expect(await fieldsAt(store, path)).toEqual(fields);

  await writer.putObject({ path, fields: { ...fields, city: "Rye" }, mode: "WRITE_MODE_REPLACE" });
  await fill(writer, { "/Users/ann/Orders/1": { role: "gift" }, "/Cast/1": { role: "Hamlet" } });
  const { objectStore: office } = await newKey(site, ["objects:write", "identity:admin"]);
  await office.putObject({ path, fields: { role: "admin" } });
});

test("a template cannot remove a protected field", async () => {
  const { site, store } = await withAnn({}, { fields: { role: "guest" } });
  const { pages } = await newKey(site, ["pages:write", "objects:write"]);
  const source = { $case: "template", value: `<%FS mode="delete-property" uri="${path}" name="role"%>` };
  await expect(pages.renderPage({ source, allowWrites: true })).rejects.toThrow("identity:admin");
  expect(await fieldsAt(store, path)).toMatchObject({ role: "guest" });
});

test("a nested protected field stays protected inside a self-service field", async () => {
  const type = { protectedFields: ["plan.tier"], selfServiceFields: ["plan", "role"] };
  const { site, bff, admin, logIn } = await withAnn(type, { fields: { plan: { tier: "free" } } });
  const [token, writer] = [await logIn(), await writerOf(site)];
  const signUp = (plan) =>
    bff.createUser({ fields: { email: "bo@example.com", plan }, credential: password(PASSWORD) });
  for (const plan of [{ tier: "gold" }, [{ tier: "gold" }]]) {
    await needsAdmin(signUp(plan));
    await needsAdmin(writer.putObject({ path, fields: { plan } }));
    // A profile's fields come from the visitor, whatever the key.
    for (const identity of [bff, admin]) await needsAdmin(identity.updateProfile({ token, fields: { plan } }));
  }
  await needsAdmin(bff.updateProfile({ token, removeFields: ["plan"] }));
  await bff.updateProfile({ token, fields: { plan: { tier: "free", billing: "yearly" }, role: "baker" } });
  await signUp({ billing: "yearly" });
});

test("what the filters read is protected, in children too, unless it is self-service", async () => {
  const { site, store, bff, logIn } = await withAnn({
    loginFields: [{ field: "email", condition: where("locked != true") }],
    userFilter: where('banned != true and terms != false and email != "" and not Bans/active = true'),
    protectedFields: ["Groups/name"],
    selfServiceFields: ["terms"],
  });
  const [token, writer] = [await logIn(), await writerOf(site)];
  await store.defineCollection({
    collection: "/Users/*/Bans",
    fields: [{ name: "until", type: "FIELD_TYPE_TIME" }],
    expiryField: "until",
  });
  await fill(store, { [`${path}/Bans/1`]: { active: true } });
  for (const call of [
    () => writer.putObject({ path, fields: { banned: false } }),
    () => writer.putObject({ path, fields: { locked: false } }),
    () => writer.putObject({ path: `${path}/Groups/1`, fields: { name: "staff" } }),
    () => writer.putObject({ path: `${path}/Bans/1`, fields: { active: false } }),
    () => writer.putObject({ path: `${path}/Bans/1`, fields: { until: "2020-01-01T00:00:00Z" } }),
    () => writer.deleteObject({ path: `${path}/Bans/1` }),
  ]) {
    await needsAdmin(call());
  }
  await writer.putObject({ path: `${path}/Bans/1`, fields: { note: "spam" } });
  await store.deleteObject({ path: `${path}/Bans/1` });
  await bff.updateProfile({ token, fields: { terms: true, email: "new@example.com" } });
});

test("only identity:admin gives users a protected default or an expiry, and sign-ups get that default", async () => {
  const { site, store, bff } = await withAnn({}, { fields: { role: "buyer" } });
  const { objectStore: deployer } = await newKey(site, ["site:admin"]);
  const role = (defaultValue) => ({ collection: "/Users", fields: [{ name: "role", defaultValue }] });
  await needsAdmin(deployer.defineCollection(role("admin")));
  const expiry = { fields: [{ name: "seen", type: "FIELD_TYPE_TIME" }], expiryField: "seen" };
  await needsAdmin(deployer.defineCollection({ collection: "/Users", ...expiry }));

  await store.defineCollection(role("guest"));
  const { user } = await bff.createUser({ fields: { email: "bo@example.com" }, credential: password(PASSWORD) });
  expect(user.fields.role).toBe("guest");
  await needsAdmin(deployer.deleteDefinition({ collection: "/Users" }));
  await deployer.defineCollection({ collection: "/Users", fields: [...role("guest").fields, { name: "city" }] });
});

test.each([
  ["self_service_fields[0]", { selfServiceFields: ["role"] }],
  ["self_service_fields[0]", { selfServiceFields: ["banned"], userFilter: where("banned != true") }],
  ["self_service_fields[0]", { selfServiceFields: ["tier"], protectedFields: ["tier"] }],
  ["protected_fields[0]", { protectedFields: ["#id"] }],
  ["protected_fields[0]", { protectedFields: ["../owner"] }],
])("a type with a wrong %s is refused (%#)", async (field, type) => {
  await refused(withAnn(type), "FIELD_INVALID", { field: `user_type.${field}` });
});
