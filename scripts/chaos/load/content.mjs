// This load saves three drafts, and then publishes them as one release.
const PARTS = ["title", "body", "footer"];
const NAMES_AT_ONCE = 100;

export function content({ plinth: { content }, ledger }) {
  const namesOf = (number) => PARTS.map((part) => `${number}/${part}`);

  async function release(number, random) {
    for (const name of namesOf(number)) {
      const text = random.bytes(200).toString("hex");
      if (!(await ledger.write("draft", name, text, () => content.saveDraft({ name, text })))) return undefined;
    }
    const items = namesOf(number).map((name) => ({ name }));
    return ledger.write("release", number, PARTS.length, () => content.publish({ items }));
  }

  async function textsIn(view) {
    const [names, texts] = [ledger.of("draft").map(({ id }) => id), new Map()];
    while (names.length) {
      const { versions } = await content.batchGetContent({ names: names.splice(0, NAMES_AT_ONCE), view });
      for (const { name, text } of versions) texts.set(name, text);
    }
    return texts;
  }

  async function check() {
    const [newest, live] = [await textsIn({ kind: { $case: "preview", value: true } }), await textsIn(undefined)];
    ledger.compare("draft", ({ id }) => newest.get(id));
    ledger.compare("release", ({ id }) => namesOf(id).filter((name) => live.has(name)).length || undefined);
  }

  return { steps: { release }, check };
}
