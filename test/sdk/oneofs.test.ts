import { ImageSource } from "plinth-sdk";
import { expect, test } from "vitest";
import { newSite, refused } from "../support/plinth.ts";

const site = await newSite();
const source = { blank: { width: 40, height: 20, color: "red" } };
const output = { format: "IMAGE_FORMAT_PNG" };
const transform = async (request) => (await site.imageOps.transform({ source, output, ...request })).image;

test("a member is given directly at any depth, and means what its $case form does", async () => {
  const overlay = (blank, draw) => ({ source: blank, steps: [draw] });
  const direct = await transform({
    steps: [{ resize: { width: 20 } }, { overlay: overlay(source, { draw: { box: {}, paint: { color: "blue" } } }) }],
  });
  const kind = ($case, value) => ({ kind: { $case, value } });
  const draw = kind("draw", { shape: { $case: "box", value: {} }, paint: kind("color", "blue") });
  const blank = kind("blank", source.blank);
  const steps = [kind("resize", { width: 20 }), kind("overlay", overlay(blank, draw))];
  expect(direct).toMatchObject({ width: 20, height: 10 });
  expect(direct).toEqual(await transform({ source: blank, steps }));
});

test("a stream's messages take members too", async () => {
  const { data } = await transform({});
  async function* messages() {
    yield { request: { steps: [{ resize: { width: 10 } }], output } };
    yield { chunk: data };
  }
  const widths = [];
  for await (const { response } of site.imageOps.transformStream(messages())) widths.push(response?.image.width);
  expect(widths[0]).toBe(10);
});

test("a member that is undefined or null is absent, and one that is false or empty is given", () => {
  expect(ImageSource.create({ url: undefined, data: null, imageId: "" }).kind).toEqual({ $case: "imageId", value: "" });
});

test("a view with preview: false shows no draft", async () => {
  await site.content.saveDraft({ name: "hours", text: "Open at nine" });
  const read = async (view) => (await site.content.batchGetContent({ names: ["hours"], view })).versions;
  expect(await read({ preview: true })).toHaveLength(1);
  expect(await read({ preview: false })).toEqual([]);
});

test.each([
  ["steps[1].crop", "together with resize", { steps: [{ flip: {} }, { resize: { width: 2 }, crop: {} }] }],
  ["source.blank", "together with kind", { source: { ...source, kind: { $case: "imageId", value: "x" } } }],
  ["steps[0].draw.paint.hatch", "together with color", { steps: [{ draw: { paint: { color: "red", hatch: {} } } }] }],
  ["steps[0].rezise", "not a known field", { steps: [{ rezise: {} }] }],
  ["steps[0].resize.widht", "not a known field", { steps: [{ resize: { widht: 2 } }] }],
  ["steps[0].resize.width", "wrong type", { steps: [{ resize: { width: 2.5 } }] }],
  ["steps[0].blur", "must be an object", { steps: [{ blur: 5 }] }],
  ["source", "must be an object", { source: new Uint8Array(4) }],
])("%s is refused: %s", async (field, problem, request) => {
  expect((await refused(transform(request), "FIELD_INVALID", { field })).message).toContain(problem);
});

test("two members are refused at the top of a request, and in a stream", async () => {
  await refused(site.identity.getUser({ userId: "a", name: "b" }), "FIELD_INVALID", { field: "name" });
  async function* messages() {
    yield { source: { url: "a", imageId: "b" } };
  }
  await refused(site.imageOps.inspectStream(messages()), "FIELD_INVALID", { field: "source.imageId" });
});
