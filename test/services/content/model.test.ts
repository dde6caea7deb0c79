// Random histories must leave the same content as this simple model, at every instant.
import fc from "fast-check";
import { expect, test } from "vitest";
import { asOf, DROP, earlierTexts, KEEP, newContent, PREVIEW, ref } from "../../support/content.ts";
import { postgresUrl } from "../../support/plinth.ts";

const NAMES = ["a", "b", "c"];
const name = fc.constantFrom(...NAMES);
const some = fc.subarray(NAMES, { minLength: 1 });
const hoursAhead = fc.constantFrom(0, 0, 0, 1, 2);
const choice = fc.constantFrom({}, KEEP, DROP);
const anyStep = fc.oneof(
  { weight: 6, arbitrary: fc.record({ act: fc.constant("save"), name, text: fc.constantFrom("x", "y", "z", "") }) },
  { weight: 4, arbitrary: fc.record({ act: fc.constant("publish"), names: some, hoursAhead, choice }) },
  fc.record({ act: fc.constant("unpublish"), names: some, hoursAhead, choice }),
  fc.record({ act: fc.constant("discard"), name }),
  fc.record({ act: fc.constant("restore"), name, pick: fc.nat() }),
  {
    weight: 5,
    arbitrary: fc.record({
      act: fc.constantFrom("revert", "rollBack", "cancel"),
      pick: fc.nat(),
      force: fc.boolean(),
      choice,
    }),
  },
);

class Model {
  drafts = new Map();
  /** `{ id, time, isScheduled, texts }`, by time. A text of null withdraws. */
  releases = [];
  /** Each item's earlier drafts, newest first. */
  earlier = Object.fromEntries(NAMES.map((one) => [one, []]));

  at(time) {
    const texts = Object.assign(
      {},
      ...this.releases.filter((release) => release.time <= time).map(({ texts }) => texts),
    );
    return Object.fromEntries(Object.entries(texts).filter(([, text]) => text !== null));
  }

  get live() {
    return this.at(this.releases.findLast(({ isScheduled }) => !isScheduled)?.time ?? 0);
  }

  /** Each item's last scheduled text. */
  get scheduled() {
    const entries = this.releases.flatMap(({ isScheduled, texts }) => (isScheduled ? Object.entries(texts) : []));
    return Object.fromEntries(entries.filter(([, text]) => text !== null));
  }

  get preview() {
    return { ...this.live, ...this.scheduled, ...Object.fromEntries(this.drafts) };
  }

  discard(name) {
    if (this.drafts.has(name)) this.earlier[name].unshift(this.drafts.get(name));
    this.drafts.delete(name);
  }

  /** Makes a call that releases `names`, and applies the choice to their later texts. Undefined if it must be refused. */
  async release(names, publishTime, choice, call) {
    // A release that has the same time is a few milliseconds earlier than the new one.
    const later = this.releases
      .filter(({ isScheduled, time }) => isScheduled && time > +(publishTime ?? 0) + 1000)
      .flatMap(({ texts }) => names.filter((one) => typeof texts[one] === "string").map((one) => [texts, one]));
    const response = await unlessLosing(later.length && !choice.scheduled, call);
    for (const [texts, one] of choice === DROP ? later : []) {
      this.earlier[one].unshift(texts[one]);
      delete texts[one];
    }
    this.releases = this.releases.filter(({ texts }) => Object.keys(texts).length);
    return response;
  }

  record(release, texts, isScheduled = false) {
    expect(release?.items.map(({ name }) => name) ?? []).toEqual(Object.keys(texts).sort());
    if (release) this.releases.push({ id: release.id, time: +release.publishTime, isScheduled, texts });
    this.releases.sort((a, b) => a.time - b.time);
  }
}

/** Returns the response, or asserts that the call is refused if it would lose something. */
async function unlessLosing(wouldLose, call) {
  if (!wouldLose) return call;
  await expect(call).rejects.toMatchObject({ reason: "ERROR_REASON_WOULD_LOSE_DATA" });
  return undefined;
}

async function apply(editor, model, { act, name, text, names, hoursAhead, pick, force, choice }, start) {
  const { drafts } = model;
  const publishTime = hoursAhead ? new Date(start + hoursAhead * 3_600_000) : undefined;
  const choices = model.releases.filter(({ isScheduled }) => isScheduled === (act === "cancel"));
  const chosen = choices[pick % choices.length];
  if (act === "save") {
    if (drafts.get(name) !== text) model.discard(name);
    drafts.set(name, (await editor.saveDraft({ name, text })).version.text);
  } else if (act === "restore") {
    const at = pick % model.earlier[name].length;
    const old = model.earlier[name][at];
    if (old === undefined) return;
    await editor.restoreDraft({ id: (await editor.listEarlierDrafts({ name })).drafts[at].id });
    if (drafts.get(name) !== old) model.discard(name);
    drafts.set(name, old);
  } else if (act === "discard") {
    await editor.discardDraft({ item: ref(name) });
    model.discard(name);
  } else if (act === "publish") {
    const texts = Object.fromEntries([...drafts].filter(([one]) => names.includes(one)));
    const call = editor.publish({ items: names.map(ref), publishTime, ...choice });
    const response = await model.release(Object.keys(texts), publishTime, choice, call);
    if (!response) return;
    model.record(response.release, texts, !!publishTime);
    for (const one of names) drafts.delete(one);
  } else if (act === "unpublish") {
    const live = publishTime ? model.at(+publishTime + 1000) : model.live;
    const texts = Object.fromEntries(names.filter((one) => one in live).map((one) => [one, null]));
    const call = editor.unpublish({ items: names.map(ref), publishTime, ...choice });
    const response = await model.release(names, publishTime, choice, call);
    if (response) model.record(response.release, texts, !!publishTime);
  } else if (chosen && act === "revert") {
    const changed = Object.entries(model.at(chosen.time)).filter(([one, old]) => old !== model.preview[one]);
    const call = editor.revert({ all: true, time: new Date(chosen.time), overwriteDrafts: force });
    const response = await unlessLosing(!force && changed.some(([one]) => drafts.has(one)), call);
    if (response) expect(response.items.map((item) => item.name)).toEqual(changed.map(([one]) => one).sort());
    for (const [one, old] of response ? changed : []) {
      model.discard(one);
      if (old !== model.live[one] || one in model.scheduled) drafts.set(one, old);
    }
  } else if (chosen && act === "rollBack") {
    const held = Object.keys(chosen.texts);
    const isChangedSince = choices.some(({ time, texts }) => time > chosen.time && held.some((one) => one in texts));
    const call = editor.rollBack({ releaseId: chosen.id, overwriteLater: force, ...choice });
    const response = await (!force && isChangedSince
      ? unlessLosing(true, call)
      : model.release(held, undefined, choice, call));
    if (response)
      model.record(
        response.release,
        Object.fromEntries(held.map((one) => [one, model.at(chosen.time - 1)[one] ?? null])),
      );
  } else if (chosen) {
    const returning = Object.entries(chosen.texts).filter(([, scheduled]) => scheduled !== null);
    const call = editor.cancelRelease({ id: chosen.id, keepNewerDrafts: force });
    if (!(await unlessLosing(!force && returning.some(([one]) => drafts.has(one)), call))) return;
    for (const [one, scheduled] of returning)
      drafts.has(one) ? model.earlier[one].unshift(scheduled) : drafts.set(one, scheduled);
    model.releases = model.releases.filter((release) => release !== chosen);
  }
}

test("a random history matches the model", async () => {
  const property = fc.asyncProperty(fc.array(anyStep, { minLength: 15, maxLength: 30 }), async (steps) => {
    const { editor } = await newContent();
    for (const one of NAMES) await editor.updateItem({ name: one });
    const seen = async (view) =>
      Object.fromEntries(
        (await editor.batchGetContent({ names: NAMES, view })).versions.map(({ name, text }) => [name, text]),
      );
    const [model, start] = [new Model(), Date.now()];
    for (const step of steps) {
      await apply(editor, model, step, start);
      expect([await seen(), await seen(PREVIEW)]).toEqual([model.live, model.preview]);
    }
    for (const one of NAMES) expect(await earlierTexts(editor, one)).toEqual(model.earlier[one]);
    for (const time of model.releases.flatMap((release) => [release.time - 1, release.time]))
      expect(await seen(asOf(new Date(time)))).toEqual(model.at(time));
    expect((await editor.listReleases({})).releases.map(({ id }) => id)).toEqual(
      model.releases.map(({ id }) => id).reverse(),
    );
  });
  // Each database gets other histories. Shrinking one that fails would outlast the test's time.
  const { SEED = postgresUrl ? 10 : 9, RUNS = 6 } = process.env;
  await fc.assert(property, { seed: Number(SEED), numRuns: Number(RUNS), endOnFailure: true });
});
