// The section for the settings that apply to all of a site's content.
import { ContentSettings } from "#sdk";
import { checkFallback } from "../../services/content/checks.js";
import { isSame, messageChanges } from "./changes.js";
import { checking } from "./list-section.js";
import { MessageForm } from "./messages.js";
import { withPlaceholders } from "./placeholders.js";
import type { Section } from "./section.js";

const KEY = "contentSettings";
const SUBJECT = "the content settings";

const form = new MessageForm("ContentSettings", ContentSettings);
const format = (settings: ContentSettings) => form.format({ ...settings, etag: "" });

export const CONTENT_SETTINGS: Section = {
  key: KEY,
  async pull({ content }, previous) {
    return withPlaceholders(format((await content.getContentSettings({})).settings), previous);
  },
  async plan({ content }, given, { placeholders }) {
    const { settings: stored } = await content.getContentSettings({});
    const before = format(stored);
    const wanted = form.parse(placeholders.resolve(given, before, [KEY]), [KEY]);
    const fallbackLocales = checking([KEY], SUBJECT, () => checkFallback(wanted.fallbackLocales, "fallback_locales"));
    const settings = { ...wanted, fallbackLocales, etag: stored.etag };
    const after = format(settings);
    if (isSame(before, after)) return [];
    return [
      {
        section: KEY,
        subject: SUBJECT,
        name: KEY,
        action: "update",
        changes: messageChanges(form.schema, { before, given: after, after }),
        scopes: ["site:admin"],
        rehearse() {},
        run: () => content.setContentSettings(settings),
      },
    ];
  },
};
