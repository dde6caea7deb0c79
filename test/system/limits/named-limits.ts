// Each named limit has a case here. A case gets a new site's `call`, and `over`, which is the maximum plus one.
//   lowered  the maximum to test with, where the default needs much stored data or time
//   fixed    the maximum of a limit that is no setting
//   actual   from the maximum, the value that the refusal gives, if that is not `over`
import { passkeyJson } from "../../support/authenticator.ts";
import { noto } from "../../support/fonts.ts";
import { pngClaiming } from "../../support/images.ts";
import { redirect } from "../../support/origin.ts";
import { newKey } from "../../support/plinth.ts";
import { announce, field, rawCall, varint } from "../../support/wire.ts";
import { base64 } from "./calls.ts";

const TRANSFORM = "/plinth.v1.ImageOps/Transform";
const SET_CONFIG = "/plinth.v1.Sites/SetSiteConfig";
const SEARCHABLE = { collection: "/A", fields: [{ name: "a", searchWeight: 1 }] };
export const DOT = { blank: { width: 1, height: 1 } };
export const MAIL = { to: [{ address: "ann@localhost" }], text: "a" };

export const x = (length) => "x".repeat(length);
export const times = (length, make) =>
  Array.from({ length }, (_, at) => (typeof make === "function" ? make(at) : make));
const nested = (depth, wrap, core) => times(depth).reduce(wrap, core);
/** Returns an object whose JSON has this many bytes. */
const jsonOf = (bytes) => ({ a: x(bytes - '{"a":""}'.length) });

async function inTurn(count, act) {
  for (let at = 0; at < count; at++) await act(`n${at}`);
}

/** Returns the smallest image with more than `max` pixels whose sides are within every other limit. */
function sizePast(max) {
  for (let pixels = max + 1; ; pixels++)
    for (let height = Math.floor(Math.sqrt(pixels)); pixels / height <= 16_383; height--)
      if (pixels % height === 0) return { width: pixels / height, height };
}
const pixels = (request) => ({
  send: async ({ call, maximum }) => call("Transform", await request(sizePast(maximum))),
  actual: (maximum) => sizePast(maximum).width * sizePast(maximum).height,
});
const stretched = (format) => (size) => ({
  source: DOT,
  steps: [{ resize: { ...size, fit: "FIT_STRETCH" } }],
  output: { format: `IMAGE_FORMAT_${format}` },
});

const search = (request) => (site) => site.call("Search", { collection: "/A", ...request(site.over) });
/** Stores an object that refers to each of the `targets`, and expands it. */
const expanding = (caseOf) => async (site) => {
  const { expand = ["to"], targets = [] } = caseOf(site);
  const fields = [{ name: "to", type: "FIELD_TYPE_TEXT", list: true, references: "/A" }];
  await site.call("DefineCollection", { collection: "/A", fields });
  for (const [at, target] of targets.entries()) await site.call("PutObject", { path: `/A/${at}`, fields: target });
  await site.call("PutObject", { path: "/A/a", fields: { to: targets.map((_, at) => String(at)) } });
  return site.call("GetObject", { path: "/A/a", expand });
};
const equals = (values) => ({ condition: { field: "a", operator: "OPERATOR_EQ", values } });
const wrap = (block) => (site) => site.call("WrapText", { block: { width: 100, ...block(site.over) } });
const mail = (more) => (site) => site.call("SendMail", { ...MAIL, ...more(site.over) });
const imported = (hashOf) => async (site) => {
  await site.call("PutUserType", { userType: { openSignup: true } });
  return site.call("CreateUser", { fields: { email: "ann@localhost" }, passwordHash: hashOf(site.over) });
};
const argon2 = (cost) => imported((over) => `$argon2id$v=19$${cost(over)},p=1$${"A".repeat(22)}$${"A".repeat(43)}`);
const seconds = (lowered, send) => ({ lowered, send, actual: (maximum) => maximum, isTime: true });
/** This suits a size that counts more than what the caller sends. */
const UNFORESEEN = () => undefined;

export const NAMED_LIMITS = {
  file_message_bytes: (site) => announce(site, TRANSFORM, site.over),
  message_bytes: (site) => announce(site, SET_CONFIG, site.over),
  keyless_message_bytes: { fixed: 4096, send: (site) => announce(site, "/grpc.health.v1.Health/Check", site.over) },
  upload_seconds: seconds(1, (site) => announce(site, TRANSFORM, 20_000)),
  message_values(site) {
    // The values are the config, its one entry, and that list's elements.
    const list = field(6, Buffer.alloc(4 * (site.over - 2), field(1, varint(4, 1))));
    return rawCall(site, SET_CONFIG, field(1, field(1, field(1, "a"), field(2, list))));
  },
  // The request is the first message, and its filter the second.
  message_depth: { fixed: 100, send: search((over) => ({ filter: nested(over - 2, (negate) => ({ negate }), {}) })) },
  json_depth: ({ call, over }) => call("SetSiteConfig", { config: nested(over, (a) => ({ a }), 1) }),

  key_paths: {
    fixed: 100,
    send: ({ call, over }) =>
      call("CreateApiKey", { scopes: ["*"], paths: Array.from({ length: over }, (_, at) => `/C${at}`) }),
  },
  nested_rate_limits: {
    fixed: 8,
    async send(site) {
      // Each key is made by the one before, with a limit of its own.
      const rateLimit = { callsPerSecond: 1000 };
      for (let [maker, at] = [site, 0]; at < site.over; at++) maker = await newKey(maker, ["*"], { rateLimit });
    },
  },
  site_quota_bytes: {
    fixed: 100_000,
    actual: UNFORESEEN,
    async send({ call, maximum }) {
      await call("SetSiteQuota", { quotaBytes: String(maximum) });
      return call("PutObject", { path: "/A/a", fields: jsonOf(maximum + 1) });
    },
  },

  object_bytes: ({ call, over }) => call("PutObject", { path: "/A/a", fields: jsonOf(over) }),
  page_size: search((pageSize) => ({ pageSize })),
  path_depth: ({ call, over }) => call("GetObject", { path: "/A/a".repeat(over) }),
  batch_objects: ({ call, over }) => call("Commit", { writes: times(over, { put: { path: "/A/a" } }) }),
  batch_bytes: {
    lowered: 2 ** 21,
    async send({ call, maximum }) {
      await call("SaveDraft", { name: "a", text: x(maximum) });
      await call("SaveDraft", { name: "b", text: "x" });
      return call("BatchGetContent", { names: ["a", "b"], view: { preview: true } });
    },
  },
  request_record_bytes: {
    lowered: 100_000,
    actual: UNFORESEEN,
    send: ({ call }) =>
      inTurn(100, (requestId) => call("Commit", { requestId, writes: times(50, { put: { path: "/A/a" } }) })),
  },
  filter_conditions: search((over) => ({ filter: { any: { filters: times(over, equals([1])) } } })),
  filter_depth: search((over) => ({ filter: nested(over - 1, (negate) => ({ negate }), equals([1])) })),
  filter_values: search((over) => ({ filter: equals(times(over, 1)) })),
  sort_fields: search((over) => ({ orderBy: times(over, (at) => `f${at}`) })),
  expand_depth: expanding(({ over }) => ({ expand: [times(over, "to").join(".")] })),
  expanded_fields: expanding(({ over }) => ({ expand: times(over, "to") })),
  included_objects: { lowered: 3, send: expanding(({ over }) => ({ targets: times(over, {}) })) },
  expanded_bytes: {
    lowered: 10_000,
    actual: UNFORESEEN,
    send: expanding(({ over }) => ({ targets: [jsonOf(over)] })),
  },
  named_fields: search((over) => ({ fields: times(over, (at) => `f${at}`) })),
  definitions: {
    lowered: 2,
    send: ({ call, over }) => inTurn(over, (name) => call("DefineCollection", { collection: `/${name}` })),
  },
  definition_indexes: ({ call, over }) =>
    call("DefineCollection", { collection: "/A", indexes: times(over, (at) => ({ fields: [`f${at}`] })) }),
  synonym_terms: ({ call, over }) =>
    call("DefineCollection", { ...SEARCHABLE, synonyms: [{ terms: times(over, (at) => `t${at}`) }] }),
  async query_characters({ call, over }) {
    await call("DefineCollection", SEARCHABLE);
    return call("Search", { collection: "/A", query: x(over) });
  },

  async session_bytes({ call, over }) {
    await call("PutUserType", { userType: { openSignup: true } });
    return call("StartSession", { data: jsonOf(over) });
  },
  user_types: {
    lowered: 2,
    send: ({ call, over }) =>
      inTurn(over, (name) => call("PutUserType", { userType: { name, collection: `/${name}` } })),
  },
  user_passkeys: ({ call, over }) =>
    call("ImportUsers", [{ users: [{ user: { id: "many" }, passkeys: Array.from({ length: over }, passkeyJson) }] }]),
  bcrypt_cost: ({ call, over }) => call("PutUserType", { userType: { password: { bcryptCost: over } } }),
  argon2_kilobytes: argon2((over) => `m=${over},t=1`),
  argon2_passes: argon2((over) => `m=64,t=${over}`),
  pbkdf2_iterations: imported((over) => `pbkdf2_sha256$${over}$salt$${"A".repeat(43)}=`),
  phpass_rounds: { lowered: 8191, send: imported(() => `$P$B${".".repeat(30)}`) },
  scrypt_kilobytes: { lowered: 16_383, send: imported(() => `scrypt$16384$salt$8$1$${"A".repeat(86)}==`) },
  scrypt_parallelism: imported((over) => `scrypt$16$salt$8$${over}$${"A".repeat(86)}==`),

  content_bytes: ({ call, over }) => call("SaveDraft", { name: "a", text: x(over) }),
  held_import_bytes: {
    lowered: 10_000,
    actual: UNFORESEEN,
    async send({ call, maximum }) {
      await call("DefineCollection", { collection: "/Held", fields: [{ name: "next", references: "/Held" }] });
      return call("Import", { objects: [{ path: "/Held/a", fields: { next: "b", text: x(maximum) } }] });
    },
  },
  content_import_bytes: {
    lowered: 10_000,
    actual: UNFORESEEN,
    send: ({ call, maximum }) => call("ImportContent", { versions: [{ name: "a", text: x(maximum) }] }),
  },

  template_bytes: ({ call, over }) => call("PutTemplate", { path: "/a", text: x(over) }),
  templates: ({ call, over }) =>
    call("ReplaceTemplates", { folder: "/", templates: times(over, (at) => ({ path: `/${at}` })) }),
  site_template_bytes: {
    lowered: 1000,
    async send({ call, maximum }) {
      await call("PutTemplate", { path: "/a", text: x(maximum) });
      return call("PutTemplate", { path: "/b", text: "x" });
    },
  },
  async render_depth({ call }) {
    await call("PutTemplate", { path: "/self", text: '<%Page path="/self"%>' });
    return call("RenderPage", { path: "/self" });
  },
  render_bytes: {
    actual: UNFORESEEN,
    send: ({ call, maximum }) =>
      call("RenderPage", { template: "<$A$>".repeat(16).concat("x"), params: { A: x(maximum / 16) } }),
  },
  render_seconds: seconds(1, ({ call }) => {
    const template = nested(8, (inner) => `<%Clipboard mode=array-list name=n template={'${inner}'}%>`, "");
    return call("RenderPage", { template, data: { n: times(100, 0) } });
  }),

  mail_bytes: mail((over) => ({ attachments: [{ filename: "a", data: base64(Buffer.alloc(over - 1)) }] })),
  mail_recipients: mail((over) => ({ bcc: times(over - 1, (at) => ({ address: `n${at}@localhost` })) })),
  mail_attachments: mail((over) => ({ attachments: times(over, { filename: "a", data: base64("a") }) })),
  queued_mail: { lowered: 2, send: ({ call, over }) => inTurn(over, () => call("SendMail", MAIL)) },
  queued_mail_bytes: {
    lowered: 20_000,
    actual: UNFORESEEN,
    send: ({ call, maximum }) => call("SendMail", { ...MAIL, text: x(maximum * 0.75) }),
  },

  source_pixels: pixels(async ({ width, height }) => ({ source: { data: base64(await pngClaiming(width, height)) } })),
  magick_pixels: pixels(({ width, height }) => ({ source: { data: base64(`P6 ${width} ${height} 255 `) } })),
  result_pixels: pixels(stretched("PNG")),
  webp_avif_pixels: pixels(stretched("WEBP")),
  gif_pixels: pixels(stretched("GIF")),
  side_pixels: ({ call, over }) => call("Transform", stretched("PNG")({ width: over, height: 1 })),
  format_side_pixels: {
    fixed: 16_383,
    send: ({ call, over }) => call("Transform", stretched("WEBP")({ width: over, height: 1 })),
  },
  steps: ({ call, over }) => call("Transform", { source: DOT, steps: times(over, { invert: {} }) }),
  source_depth: ({ call, over }) =>
    call("Transform", { source: DOT, steps: nested(over, (steps) => [{ overlay: { source: DOT, steps } }], []) }),
  frames: ({ call, over }) =>
    call("Assemble", { frames: times(over, { source: DOT }), output: { format: "IMAGE_FORMAT_GIF" } }),
  shape_points: ({ call, over }) =>
    call("Transform", {
      source: DOT,
      steps: [{ draw: { pixels: { points: times(over, {}) }, paint: { color: "red" } } }],
    }),
  read_samples: {
    ...pixels(),
    send: ({ call, maximum }) => call("ReadPixels", { source: { blank: { ...sizePast(maximum), channels: 1 } } }),
  },
  variants: ({ call, over }) => call("TransformMany", { source: DOT, variants: times(over, {}) }),
  // This is long enough for the other cases to start a worker.
  job_seconds: seconds(4, ({ call }) => {
    const turn = [{ rotate: { degrees: 10 } }, { crop: { width: 1500, height: 1500 } }];
    return call("Transform", { source: { blank: { width: 1500, height: 1500 } }, steps: times(500, turn).flat() });
  }),

  stream_bytes({ call, origin, over }) {
    origin.routes["/huge"] = (_, response) => response.writeHead(200, { "content-length": over }).flushHeaders();
    return call("Inspect", { source: { url: origin.url("/huge") } });
  },
  // A slow origin is not the request's fault, and may be tried again.
  fetch_seconds: {
    ...seconds(1, ({ call, origin }) => {
      origin.routes["/silent"] = () => {};
      return call("Inspect", { source: { url: origin.url("/silent") } });
    }),
    reason: "FETCH_FAILED",
  },
  spool_run_seconds: seconds(1, async ({ call, origin }) => {
    origin.routes["/search/slow"] = (_, response) => response.writeHead(503, { "retry-after": "2" }).end();
    const spool = { name: "slow", source: { urlTemplate: `${origin.url("/search/")}{word}` } };
    await call("PutSpool", { spool, dictionary: { words: ["slow"] } });
    return call("RunSpool", { name: "slow" });
  }),
  fetch_redirects({ call, origin, over }) {
    for (let at = 0; at < over; at++) origin.routes[`/${at}`] = redirect(`/${at + 1}`);
    return call("Inspect", { source: { url: origin.url("/0") } });
  },
  named_images({ call, origin, over }) {
    const frames = times(over, (at) => ({ source: { url: origin.url(`/picture/${at}`) } }));
    return call("Assemble", { frames, output: { format: "IMAGE_FORMAT_GIF" } });
  },
  delivery_bytes: {
    actual: UNFORESEEN,
    send: ({ call, maximum }) =>
      call("Deliver", { source: DOT, steps: [{ label: { text: "é".repeat(maximum / 2) } }] }),
  },
  mirrors: {
    lowered: 2,
    send: ({ call, over }) =>
      inTurn(over, (name) =>
        call("PutMirror", { mirror: { name, collection: `/${name}`, sourceField: "a", image: { urlField: "b" } } }),
      ),
  },
  spools: {
    lowered: 2,
    send: ({ call, over }) =>
      inTurn(over, (name) =>
        call("PutSpool", {
          spool: { name, source: { urlTemplate: "https://search.example/{word}" } },
          dictionary: { words: ["a"] },
        }),
      ),
  },

  text_characters: wrap((over) => ({ text: x(over) })),
  text_lines: wrap((over) => ({ text: `${"\n".repeat(over - 1)}x` })),
  text_spans: wrap((over) => ({ spans: times(over, { text: "x" }) })),
  font_bytes({ call, over }) {
    const woff = Buffer.concat([Buffer.from("wOF2"), Buffer.alloc(44)]);
    woff.writeUInt32BE(over, 16);
    return call("RegisterFont", { data: base64(woff) });
  },
  fonts: {
    lowered: 2,
    send: ({ call, over }) =>
      inTurn(over, (family) => call("RegisterFont", { data: base64(noto("Sans Hebrew")), family })),
  },
};
