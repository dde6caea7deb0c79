import type { Call } from "../../run/call.js";
import { isTrue, type Text, trusted } from "../../text/text.js";
import type { PathParts } from "./objects.js";
import { openRows } from "./rows.js";
import type { Source } from "./source.js";

export async function showList(call: Call, parts: PathParts, source: Source): Promise<Text> {
  // XAO's list has every object, even those that the definition's default filter hides.
  const ignoreDefaults = !call.scope.escapes || isTrue(call.trusted("ignore_defaults"));
  const rows = await openRows(call, parts, source, {
    requestOf: () => ({ count: true, orderBy: ["#id"], ignoreDefaults }),
    rowVariables: ["NUMBER"],
  });
  const NUMBER = trusted(rows.total);
  const fallback = call.template("default.");
  if (!rows.total && fallback) return call.show(fallback, { NUMBER });
  const [row, separator, current] = [call.template(), call.template("separator."), call.string("current")];
  const output = call.render.builder();
  output.add(await call.show(call.template("header."), { NUMBER }));
  await rows.each(
    async (variables, id) => {
      if (!variables.has("NUMBER")) variables.set("NUMBER", NUMBER);
      if (current !== undefined) variables.set("IS_CURRENT", trusted(Number(current === id)));
      output.add(await call.show(call.required("template", row), variables));
    },
    async () => output.add(await call.show(separator, { NUMBER })),
  );
  output.add(await call.show(call.template("footer."), { NUMBER }));
  return output.finish();
}
