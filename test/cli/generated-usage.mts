// This program is compiled with the types that types.embedded.test.ts generates, and never run. The compiler fails it if a line
// after `@ts-expect-error` has no error.
import { type Collection, type Plinth, where } from "plinth-sdk";
import { connect } from "plinth-sdk/fetch";
import type { Recipes, RecipesInput } from "./plinth-types.mjs";

type Same<A, B> = [A, B] extends [B, A] ? (0 extends 1 & A ? false : true) : false;
/** `typeOf(value).is<Type>(true)` compiles only if the value has exactly that type. */
declare function typeOf<Actual>(value: Actual): { is<Wanted>(proof: Same<Actual, Wanted>): void };
declare const plinth: Plinth;
declare const id: string;
const recipes = plinth.collection("/Recipes");

export async function reading() {
  const { fields } = await recipes.create({ title: "Tea" });
  typeOf(fields.title).is<string>(true);
  typeOf(fields.state).is<"draft" | "live">(true);
  typeOf(fields.serves).is<number | null>(true);
  typeOf(fields.published).is<string | null | undefined>(true);
  typeOf(fields.color).is<string | null | undefined>(true);
  typeOf(fields.tags).is<("hot" | 'a"b')[] | null | undefined>(true);
  typeOf(fields.steps?.[0]?.minutes).is<number | undefined>(true);
  typeOf(fields.owner).is<string | null | undefined>(true);
  typeOf(fields.settings?.anything).is<unknown>(true);
  typeOf(fields["a.b */"]).is<boolean | null | undefined>(true);
  // @ts-expect-error
  fields.titel;
}

export async function writing(input: RecipesInput) {
  await recipes.put(id, input);
  await recipes.create({ title: "Tea", published: new Date(), serves: null, steps: [{ text: "Boil" }], cook: id });
  await recipes.update(id, (fields) => ({ ...fields, title: "Tea" }));
  await recipes.patch(id, { state: "live" }, { increments: { serves: 1 }, setFields: { published: new Date() } });
  // @ts-expect-error
  await recipes.create({});
  // @ts-expect-error
  await recipes.create({ title: null });
  // @ts-expect-error
  await recipes.create({ title: "Tea", state: "gone" });
  // @ts-expect-error
  await recipes.create({ title: "Tea", titel: "Tea" });
  // @ts-expect-error
  await recipes.create({ title: "Tea", steps: [{ minutes: 1 }] });
  // @ts-expect-error
  await recipes.create({ title: "Tea", steps: [{ text: "Boil", extra: 1 }] });
  // @ts-expect-error
  await recipes.count(where("state").eq("gone"));
}

export async function notStrict() {
  const cooks = plinth.collection("/Cooks");
  const { fields } = await cooks.create({ name: "Ann", address: { city: "Rye" }, anything: 1 });
  typeOf(fields.name).is<string>(true);
  typeOf(fields.address.city).is<string>(true);
  typeOf(fields.anything).is<unknown>(true);
  await cooks.count(where("anything").eq(1));
  // @ts-expect-error
  await cooks.count(where("name").eq(1));
  // @ts-expect-error
  await cooks.create({ name: 1, address: { city: "Rye" } });
}

export async function dates() {
  const dated = plinth.collection("/Recipes", { dates: ["published", "steps.at"] });
  const { fields } = await dated.update(id, (same) => same);
  typeOf(fields.published).is<Date | null | undefined>(true);
  typeOf(fields.steps?.[0]?.at).is<Date | null | undefined>(true);
  typeOf(fields.title).is<string>(true);
  const cook = await plinth.collection("/Cooks", { dates: ["seen"] }).get(id);
  typeOf(cook?.fields.seen).is<Date[] | null | undefined>(true);
  typeOf(cook?.fields.name).is<string | undefined>(true);
  // @ts-expect-error
  plinth.collection("/Recipes", { dates: ["title"] }).get(id);
}

export async function references() {
  const recipe = await recipes.get(id, { expand: ["cook"] });
  const cook = recipe?.fields.cook;
  typeOf(cook?.fields?.name).is<string | undefined>(true);
  if (recipe) await recipes.put(id, recipe.fields);
  await recipes.count(where("cook.name").eq("Ann"));
  // @ts-expect-error
  await recipes.get(id, { expand: ["title"] });
}

export async function paths() {
  const edge = connect({ address: "https://plinth.example", key: "" });
  typeOf((await edge.collection("/Recipes").get(id))?.fields).is<Recipes | undefined>(true);
  typeOf((await recipes.as(id).child(id, "Comments").get(id))?.fields.body).is<string | undefined>(true);
  typeOf((await plinth.collection("/Recipes/*/Comments").get(id))?.fields.body).is<string | undefined>(true);
  typeOf((await plinth.collection("/Recipes/tea/Comments").get(id))?.fields.body).is<string | undefined>(true);
  typeOf((await plinth.collection(`/Recipes/${id}/Comments`).get(id))?.fields.body).is<string | undefined>(true);
  const shops = plinth.collection("/Shops");
  typeOf((await shops.child("main", "Orders").get(id))?.fields.total).is<number | undefined>(true);
  typeOf((await shops.child(id, "Orders").get(id))?.fields.total).is<unknown>(true);
  typeOf((await plinth.collection("/Recipes/a/Comments/b/Comments").get(id))?.fields.body).is<unknown>(true);
  typeOf((await plinth.collection("/Unknown").get(id))?.fields.title).is<unknown>(true);
  typeOf((await plinth.collection(id).get(id))?.fields.title).is<unknown>(true);
  typeOf((await plinth.collection<{ own: 1 }>("/Recipes").get(id))?.fields).is<{ own: 1 } | undefined>(true);
  typeOf((await recipes.child<{ own: 1 }>(id, "Comments").get(id))?.fields).is<{ own: 1 } | undefined>(true);
  const named: Collection<Recipes, RecipesInput> = recipes;
  return named;
}
