import { randomUUID } from "node:crypto";
import { inject, onTestFinished } from "vitest";
import { checkLayout, launchChromium } from "../support/chromium.ts";

export { PHONE } from "../support/chromium.ts";
export const example = inject("example");
export const PASSWORD = "a long and rare password";

const browser = await launchChromium();

/** Creates a visitor with a browser context of their own, which runs no JavaScript unless `device` says so. */
export async function newVisitor(device = { viewport: { width: 1200, height: 800 } }) {
  const context = await browser.newContext({ baseURL: example.shop, javaScriptEnabled: false, ...device });
  onTestFinished(() => context.close());
  const page = await context.newPage();
  const text = (selector) => page.locator(selector).innerText();
  async function click(locator) {
    await Promise.all([page.waitForEvent("load"), locator.click()]);
  }
  /** Fills in fields by their labels, and presses the button. */
  async function submit(name, fields = {}) {
    const pressed = page.getByRole("button", { name, exact: true }).first();
    for (const [label, value] of Object.entries(fields)) await page.getByLabel(label).fill(value);
    await click(pressed);
  }
  return {
    page,
    text,
    submit,
    follow: (name) => click(page.getByRole("link", { name }).first()),
    async read(path, selector) {
      await page.goto(path);
      return text(selector);
    },
    async signUp(name = "Tester") {
      const email = `${randomUUID()}@example.com`;
      await page.goto("/signup");
      await submit("Sign up", { Name: name, "E-mail": email, Password: PASSWORD });
      return email;
    },
    checkLayout: (name) => checkLayout(page, name),
  };
}

export async function newEditor(index, device) {
  const editor = await newVisitor(device);
  await editor.page.goto("/edit");
  await editor.submit("Log in", { "E-mail": example.editors[index], Password: example.password });
  return editor;
}
