import type { Call } from "../../run/call.js";
import { type Text, trusted, type Variables } from "../../text/text.js";

/** Shows a list with its header, separators and footer, or else the default. `enter` gives an item's own variables. */
export async function showItems<Item>(call: Call, items: Item[], enter: (item: Item) => Variables): Promise<Text> {
  const SIZE = trusted(items.length);
  if (!items.length) return call.show(call.template("default."), { SIZE });
  const row = call.required("template", call.template());
  const separator = call.template("separator.");
  const output = call.render.builder();
  output.add(await call.show(call.template("header."), { SIZE }));
  for (const [index, item] of items.entries()) {
    const variables = enter(item).set("INDEX", trusted(index)).set("SIZE", SIZE);
    if (index) output.add(await call.show(separator, variables));
    output.add(await call.show(row, variables));
  }
  output.add(await call.show(call.template("footer."), { SIZE }));
  return output.finish();
}
