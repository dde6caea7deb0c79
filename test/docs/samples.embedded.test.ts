import { readdirSync } from "node:fs";
import { paginate } from "plinth-sdk";
import { describe, expect, onTestFinished, test } from "vitest";
import { noto } from "../support/fonts.ts";
import { client, newSite } from "../support/plinth.ts";
import { blocksOf, PAGES, proseOf, read, samples } from "./markdown.ts";
import { GO_OUTSIDE, startOutside } from "./outside.ts";
import { canRun, isStart, newReader } from "./reader.ts";

/** Their samples need the Python SDK, and test/packaging/python.test.ts runs them. */
const PYTHON = ["docs/start/python.md", "docs/sdks/python.md"];
/** Their samples install things, and test/packaging runs them. */
const PACKAGING = ["docs/start/installing.md", "docs/start/nextjs.md", "docs/sdks/languages.md", ...PYTHON];
/** The Next.js test compares these blocks with the example's files. */
const isExcerpt = (page, kind) => page === "docs/start/nextjs.md" && ["ts", "tsx"].includes(kind);
const pages = PAGES.filter((page) => !PACKAGING.includes(page));
/** Its commands need an XAO site, and xao-move.embedded.test.ts runs them. */
const XAO_GUIDE = "docs/migration/from-xao.md";
/** The blocks that start a server are run by readme.embedded.test.ts and developing.embedded.test.ts. */
const pagesWith = (kind) => pages.filter((page) => samples(page, kind).some((block) => !isStart(block)));

const outside = await startOutside();

/** Gives the samples a browser with an authenticator, whose source has no types and so runs as JavaScript. */
const BROWSER = {
  files: {
    "authenticator.mjs": read("test/support/authenticator.ts"),
    "browser.mjs": read("test/support/webauthn-browser.mjs"),
  },
  prelude: `
    import { Authenticator } from "./authenticator.mjs";
    import { webAuthnGlobals } from "./browser.mjs";
    for (const [name, value] of Object.entries(webAuthnGlobals(new Authenticator("https://shop.example"))))
      Object.defineProperty(globalThis, name, { value });`,
};

/** For each `html` block of a page, in order: renders it, and checks what the page says of it. */
const TEMPLATE_CHECKS = {
  "docs/services/mail.md": [
    async (site, render) => {
      await site.pages.putTemplate({ path: "/bits/question", text: "<$QUESTION$>" });
      expect((await render({ email: "bo@example.com", question: "Tea & cake?" })).text.trim()).toBe("");
      const mail = await outside.smtp.arrival("orders@shop.example");
      expect(mail).toMatchObject({ subject: "A question", replyTo: { text: "bo@example.com" } });
      expect(mail.text.trim()).toBe("Tea & cake?");
    },
  ],
  "docs/services/templates-services.md": [
    async (site, render) => {
      const [email, password] = ["ann@example.com", " marble otter 47 "];
      await site.identity.createUser({ fields: { email }, password });
      await site.pages.putTemplate({ path: "/bits/login-form", text: "<form>" });
      expect((await render({ email, password: "wrong" })).text).toMatch(/^<p>.+<\/p><form>/);
      const { text, setCookies } = await render({ email, password });
      expect([text.trim(), setCookies.length]).toEqual([`Welcome, ${email}`, 1]);
    },
  ],
};

test("every block is of a kind that is run, or is text", () => {
  const unrun = pages.flatMap((page) => {
    const fenced = blocksOf(read(page)).filter(({ kind }) => !["js", "sh", "html", "text"].includes(kind));
    const unfenced = proseOf(read(page)).match(/\n\n(?: {4}|\t).+|^[> ]*(?:```|~~~).*|(?<![\\`])<pre\b/gm) ?? [];
    return [...fenced, ...unfenced].map((block) => ({ page, block }));
  });
  expect(unrun).toEqual([]);
});

const withShell = PACKAGING.filter((page) => samples(page, "sh").length);

test.each(withShell)("test/packaging names the heading of each sample in %s", (page) => {
  const tests = readdirSync("test/packaging").flatMap((name) =>
    name.endsWith(".ts") ? read(`test/packaging/${name}`) : [],
  );
  const headings = proseOf(read(page)).match(/^#+ .*/gm);
  let rest = read(page);
  for (const heading of headings.reverse()) {
    const start = rest.lastIndexOf(`${heading}\n`);
    const kinds = blocksOf(rest.slice(start)).flatMap(({ kind }) =>
      isExcerpt(page, kind) || kind === "text" || (kind === "python" && PYTHON.includes(page)) ? [] : kind,
    );
    rest = rest.slice(0, start);
    if (!kinds.length) continue;
    expect(kinds, "it runs one sh block under a heading").toEqual(["sh"]);
    const quoted = `"${heading.replace(/^#+ /, "")}"`;
    expect(tests.join().includes(quoted), `a test names ${quoted}`).toBe(true);
  }
});

/** A new site for a page. The sites that the page makes by name go with the test, so another page may use the name. */
async function siteFor(page) {
  const site = await newSite(GO_OUTSIDE.includes(page) ? outside.address : undefined);
  const { sites } = client({ address: site.address });
  async function named() {
    const [words, names] = [new Set(read(page).match(/\w+/g)), []];
    for await (const { name } of paginate(sites.listSites, {}, "sites")) if (words.has(name)) names.push(name);
    return names;
  }
  const before = await named();
  onTestFinished(async () => {
    for (const name of await named()) if (!before.includes(name)) await sites.deleteSite({ name });
  });
  return site;
}

describe("the samples do what they say:", () => {
  test.each(pagesWith("js"))("js in %s", async (page) => {
    const files = read(page).includes("Heading.ttf") ? { "Heading.ttf": noto("Serif", "700Bold") } : {};
    const browser = page === "docs/services/login-passkeys.md" ? BROWSER : undefined;
    const reader = await newReader(await siteFor(page), { ...files, ...browser?.files });
    await reader.runJs(samples(page, "js").map(outside.onLoopback), outside.prelude + (browser?.prelude ?? ""));
  });

  test.for(pagesWith("sh").filter((page) => page !== XAO_GUIDE))("sh in %s", async (page, { skip }) => {
    const blocks = samples(page, "sh").filter((block) => !isStart(block));
    skip(!blocks.every(canRun), "grpcurl is not installed");
    const { address, site } = await siteFor(page);
    // The keys of a site that the page makes would be refused beside a PLINTH_SITE that names another.
    const makesSite = blocks.some(({ code }) => code.includes("plinth sites create"));
    await (await newReader({ address, site: makesSite ? undefined : site })).runSh(blocks);
  });

  test.each(pagesWith("html"))("templates in %s", async (page) => {
    const [blocks, checks] = [samples(page, "html"), TEMPLATE_CHECKS[page] ?? []];
    expect(checks.length, "each template needs a check in TEMPLATE_CHECKS").toBe(blocks.length);
    const site = await siteFor(page);
    for (const [at, { code }] of blocks.entries()) {
      const source = { $case: "template", value: code };
      await checks[at](site, (query) => site.pages.renderPage({ source, query, allowWrites: true }));
    }
  });
});
