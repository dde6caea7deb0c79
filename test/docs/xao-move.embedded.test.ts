import { join } from "node:path";
import { expect, test } from "vitest";
import { newSite } from "../support/plinth.ts";
import { freePort } from "../support/postgres.mjs";
import { hasPerl, installXao } from "../support/xao.ts";
import { BOOKSHOP } from "../support/xao-site.ts";
import { read, samples } from "./markdown.ts";
import { newReader } from "./reader.ts";

const PAGE = "docs/migration/from-xao.md";
const SAVE_SCRIPT = "plinth import xao-script > dump.pl";

test.skipIf(!hasPerl)("the commands of the XAO guide move and serve a site", async () => {
  expect(read(PAGE)).toContain(SAVE_SCRIPT);
  const reader = await newReader(await newSite(), { "objects.mjs": samples(PAGE, "js")[0].code });
  const settings = Object.entries(installXao(join(reader.cwd, "xao"), BOOKSHOP));
  const prepare = `export ${settings.map(([name, value]) => `${name}='${value}'`).join(" ")}\n${SAVE_SCRIPT}\n`;
  const address = `127.0.0.1:${await freePort()}`;
  // The third command does not end, so it runs in the background for as long as the shell does.
  const inBackground = (command) => `mkfifo banner
    ${command} --listen ${address} > banner &
    trap "kill $!" EXIT
    exec 3< banner; read -r line <&3`;
  const blocks = samples(PAGE, "sh").map((block) => ({
    ...block,
    code: block.code.replace(/^plinth pages serve.*/m, inBackground),
  }));
  const visit = `node -e 'fetch("http://${address}/shelves/shelf.html?id=maps").then((page) => page.text()).then(console.log)'\n`;
  const printed = await reader.runSh([{ code: prepare }, ...blocks, { code: visit }]);
  expect(printed.at(-2)).toContain("<td>2.50</td><td>250p</td>");
});
