import { addImportFlags } from "../records/flags.js";
import type { Command } from "../shell/command.js";
import type { Cli } from "../shell/context.js";
import { etag, repeated } from "../shell/options.js";
import { define, getDefinition } from "./definitions.js";
import { exportObjects } from "./export.js";
import { searchObjects } from "./search.js";
import { addSearchFlags, addWriteFlags, expandFlag, fieldsFlag } from "./search-flags.js";
import { deleteObjects, getObjects, listReferrers, putObject } from "./single.js";

export function addObjects(program: Command, cli: Cli): void {
  const objects = program
    .command("objects")
    .description("get, put, delete, search, import and export objects, and define collections")
    .examples("objects import shops.csv /Shops", "objects search /Shops 'staff < 10'");

  objects
    .command("get <paths...>")
    .description("print objects as JSON")
    .addOption(fieldsFlag())
    .addOption(expandFlag())
    .examples("objects get /Customers/c1")
    .action((paths, flags) => getObjects(cli, paths, flags));

  objects
    .command("put")
    .description("write an object")
    .argument("<path>", "an object's, or a collection's to have an id generated")
    .argument("[fields]", "a JSON object")
    .option("--file <file>", 'read the fields from a JSON file; "-" is standard input')
    .choice("--mode <mode>", "default: merge", ["merge", "create", "update", "replace"])
    .option("--etag <etag>", "only if the object still has this etag", etag)
    .option("--set <field=json>", 'set a field by its path, as in address.city="Rye"; repeatable', repeated)
    .option("--remove <field>", "delete a field; repeatable", repeated)
    .option("--increment <field=amount>", "add to a number; repeatable", repeated)
    .examples(`objects put /Customers/c1 '{"name": "Ann"}' --increment visits=1`)
    .action((path, fields, flags) => putObject(cli, path, fields, flags));

  objects
    .command("delete <paths...>")
    .description("delete objects, all or none")
    .option("-r, --recursive", "also delete everything beneath them")
    .option("--etag <etag>", "only if the object still has this etag", etag)
    .examples("objects delete /Customers/c1 --recursive")
    .action((paths, flags) => deleteObjects(cli, paths, flags));

  objects
    .command("remove-field")
    .description("delete a field's values from every object of a collection")
    .argument("<collection>", '"*" stands for any id')
    .argument("<field>", "such as notes or ingredients.amount")
    .option("-n, --dry-run", "count the objects, and change nothing")
    .examples("objects remove-field /Customers fax")
    .action(async (collection, field, flags) =>
      (await import("./remove-field.js")).removeField(cli, collection, field, flags),
    );

  objects
    .command("referrers [path]")
    .description("list the objects that refer to an object or a stored image")
    .option("--image <id>", "a stored image's id, in place of a path")
    .examples("objects referrers /Authors/ann", "objects referrers --image 4f2a9c")
    .action((path, flags) => listReferrers(cli, path, flags));

  objects
    .command("define")
    .description("store a collection's rules and indexes")
    .argument("<collection>", '"*" stands for any id')
    .argument("<file>", 'a CollectionDefinition in JSON, as grpcurl takes it; "-" is standard input')
    .option("--etag <etag>", "only if the definition still has this etag (default: the file's)", etag)
    .option("--replace", "drop the rules that the file leaves out")
    .examples("objects define /Customers customers.json")
    .action((collection, file, flags) => define(cli, collection, file, flags));

  objects
    .command("definition <collection>")
    .description("print a collection's definition with its etag, as JSON that define takes")
    .examples("objects definition /Customers > customers.json")
    .action((collection) => getDefinition(cli, collection));

  const search = objects
    .command("search")
    .description("list a collection, or the objects that match a filter or a query")
    .argument("<collection>", '"*" in place of an id searches across parents')
    .option("--ignore-defaults", "without the definition's search defaults");
  addSearchFlags(search, "objects", "staff < 10 and name wq :word")
    .examples(
      "objects search /Customers 'staff < 10' --order-by=-staff",
      "objects search /Products --query 'amber glaze'",
    )
    .action((collection, filter, flags) => searchObjects(cli, collection, filter, flags));

  const importing = objects
    .command("import")
    .description("check a CSV, JSON Lines or .xlsx file, and then store its objects")
    .argument("<file>", '"-" is standard input')
    .argument("[collection]", "where they go; an export needs none")
    .option("--id-column <name>", 'holds the ids (default: "id", or else ids are made from the values)')
    .option("--append <label>", "add rows without ids beside those of earlier imports; give each file its own label")
    .option("-n, --dry-run", "print the objects as JSON Lines, and store nothing");
  addImportFlags(importing, "for objects that exist")
    .examples("objects import shops.csv /Shops --dry-run", "objects import objects.jsonl")
    // The import is loaded lazily, as it needs the store's validation code, which the other commands do not.
    .action(async (file, collection, flags) =>
      (await import("./import.js")).importObjects(cli, file, collection, flags),
    );

  const exporting = objects
    .command("export")
    .description("write the objects at and beneath a path, as of one instant")
    .argument("<path>", "an object's or a collection's; \"/\" is everything");
  addWriteFlags(exporting, "jsonl")
    .examples("objects export / --out objects.jsonl", "objects export /Shops --out shops.csv")
    .action((path, flags) => exportObjects(cli, path, flags));
}
