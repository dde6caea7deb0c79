// Builds the pages of docs/api.
import { pageOfService, readApi } from "./api.mjs";
import { blocks, inline, paragraphs, table } from "./markdown.mjs";
import { servicePage } from "./service.mjs";
import { typeSection } from "./types.mjs";

const NOTICE = "<!-- Written by `npm run generate`. To change it, edit proto/. -->";

const TERMS = `- **Safe to retry** tells whether a call may be sent again when its outcome is unknown, as after a lost connection.
  Where it says "no", look at what happened first.
- A call's messages are named after it: \`GetSite\` takes a \`GetSiteRequest\` and gives a \`GetSiteResponse\`.
- A field that is left out is 0, empty or false, and those stand for its default. An **optional** field tells the two apart.
- A field that is **always set** is in every response that holds its message. The protos mark it with the option \`always_set\`.
- Of the fields of a **oneof**, a message has at most one.
- Names are as in the protos. In JSON and in the SDK, \`page_size\` is \`pageSize\`.`;

/** Returns each page's text by its file name. */
export function referencePages(descriptorSet) {
  const api = readApi(descriptorSet);
  const pages = [
    ["README.md", indexPage(api)],
    ["errors.md", errorsPage(api)],
    ...api.services.map((service) => [pageOfService(service), servicePage(api, service)]),
  ];
  return new Map(pages.map(([name, text]) => [name, `${blocks(NOTICE, text)}\n`]));
}

function indexPage(api) {
  const rows = api.services.map((service) => [
    `[${service.name}](${pageOfService(service)})`,
    String(service.methods.length),
    inline(api.commentOf(service)).split(/(?<=\.) /)[0],
  ]);
  return blocks(
    "# API reference",
    "The package `plinth.v1`, from [its protos](../../proto/plinth/v1). [Calling Plinth](../start/calling.md) tells what all calls\nshare, and [Errors](errors.md) why they fail.",
    table(["Service", "Calls", "Purpose"], rows),
    "## Terms",
    TERMS,
    "## Scopes",
    paragraphs(api.commentOf(api.scopeOption)),
  );
}

function errorsPage(api) {
  return blocks(
    "# Errors",
    "[Calling Plinth](../start/calling.md#errors) tells how to read one.",
    "## Types",
    api.typesOn("errors.md").map((type) => typeSection(api, type)),
  );
}
