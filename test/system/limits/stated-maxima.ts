// Lists the maxima that the manual and the API's comments state, and that are not settings. A row has what is limited,
// the maximum, a call with a given amount, and the step to just past the maximum if that is not 1.
import { noto } from "../../support/fonts.ts";
import { base64 } from "./calls.ts";
import { DOT, MAIL, times, x } from "./named-limits.ts";

const DAY = 86_400;
const A_LITTLE = 0.001;
const names = (count) => times(count, (at) => `n${at}`);
const entries = (count) => Object.fromEntries(names(count).map((name) => [name, "a"]));
const urlOf = (origin, length) => origin.url().padEnd(length, "x");

/** Builds a row's call from a method, and a function that returns its request for an amount. */
const sending = (method, request) => (amount, site) => site.call(method, request(amount, site));
/** Builds calls that vary one part of a request: `part(make)` is a call with the part that `make` returns. */
const within = (method, request) => (make) => sending(method, (amount, site) => request(make(amount, site), site));

const step = within("PredictSize", (given) => ({ source: DOT, steps: [given] }));
const draw = (make) => step((amount) => ({ draw: { box: {}, paint: { color: "red" }, ...make(amount) } }));
const paint = (make) => draw((amount) => ({ paint: make(amount) }));
const gradient = (make) =>
  paint((amount) => ({
    gradient: { start: {}, end: { x: 1 }, stops: [{ color: "red" }, { offset: 1, color: "blue" }], ...make(amount) },
  }));
const samples = (make) => step((amount) => ({ draw: { samples: { width: 1, ...make(amount) } } }));
const output = (format, make) =>
  sending("Transform", (amount) => ({ source: DOT, output: { format: `IMAGE_FORMAT_${format}`, ...make(amount) } }));
const tag = (format, name, value = String) => output(format, (amount) => ({ tags: { [name]: value(amount) } }));
const animation = within("Assemble", ({ frame, ...more }) => ({
  frames: times(2, { source: DOT, ...frame }),
  output: { format: "IMAGE_FORMAT_GIF" },
  ...more,
}));
const block = within("WrapText", (given) => ({ block: { text: "a", width: 100, ...given } }));
const style = within("RenderText", (given) => ({
  block: { text: ".", width: 100, style: { size: 4, ...given } },
  documentFormat: "DOCUMENT_FORMAT_SVG",
}));
const mail = within("SendMail", (given) => ({ ...MAIL, ...given }));
const attachment = (make) => mail((amount) => ({ attachments: [{ filename: "a", data: "YQ==", ...make(amount) }] }));
const userType = within("PutUserType", (given) => ({ userType: given, replace: true }));
const mirror = within("PutMirror", (given) => ({
  mirror: { name: "a", collection: "/A", sourceField: "a", image: { urlField: "b" }, ...given },
}));
const spoolOf = ({ source, dictionary = { words: ["a"] }, ...given }, { origin }) => ({
  spool: { name: "a", source: { urlTemplate: `${origin.url("/")}{word}`, ...source }, ...given },
  dictionary,
});
const spool = within("PutSpool", spoolOf);
const page = within("RenderPage", (template) => ({ template }));
const after = (method, request, send) => async (amount, site) => {
  await site.call(method, request(site));
  return send(amount, site);
};
const withUsers = (send) =>
  after("PutUserType", () => ({ userType: { openSignup: true, password: { bcryptCost: 4 } } }), send);
const NOTES = { comment: "SaveDraft", author: "SaveDraft", description: "UpdateItem", instruction: "UpdateItem" };

// biome-ignore format: a table
export const STATED_MAXIMA = [
  ["a site's name", 63, sending("CreateSite", (n, { site }) => ({ name: site.padEnd(n, "x") }))],
  ["a key's label", 200, sending("CreateApiKey", (n) => ({ label: x(n), scopes: ["*"] }))],
  ["calls_per_second", 1e6, sending("CreateApiKey", (callsPerSecond) => ({ scopes: ["*"], rateLimit: { callsPerSecond } }))],
  ["a rate limit's burst", 1e6, sending("CreateApiKey", (burst) => ({ scopes: ["*"], rateLimit: { callsPerSecond: 1, burst } }))],

  ["an object's id", 200, sending("PutObject", (n) => ({ path: `/A/${x(n)}` }))],
  ["a collection's name", 200, sending("PutObject", (n) => ({ path: `/${x(n)}/a` }))],
  ["a commit's request_id", 200, sending("Commit", (n) => ({ writes: [{ put: { path: "/A/a" } }], requestId: x(n) }))],
  ["aggregations", 20, sending("Aggregate", (n) => ({ collection: "/A", aggregations: times(n, { sum: "a" }) }))],
  ["an integer field", 2 ** 53 - 1, after("DefineCollection",
    () => ({ collection: "/A", fields: [{ name: "a", type: "FIELD_TYPE_INTEGER" }] }),
    sending("PutObject", (a) => ({ path: "/A/a", fields: { a } })))],

  ["a user type's name", 63, userType((n) => ({ name: x(n), collection: "/A" }))],
  ["a recovery URL", 500, userType((n, { origin }) => ({ mail: { recoveryUrl: urlOf(origin, n) } }))],
  ["a password", 1024, withUsers(sending("HashPassword", (n) => ({ password: "marble otter ".padEnd(n, "47") })))],

  ["an item's name", 200, sending("SaveDraft", (n) => ({ name: x(n) }))],
  ...Object.entries(NOTES).map(([note, method]) => [`an item's ${note}`, 2000,
    after("SaveDraft", () => ({ name: "a" }), sending(method, (n) => ({ name: "a", [note]: x(n) })))]),
  ["a preview URL", 2000, after("SaveDraft", () => ({ name: "a" }),
    sending("UpdateItem", (n, { origin }) => ({ name: "a", previewUrl: urlOf(origin, n) })))],
  ["the words of ListItems", 32, sending("ListItems", (n) => ({ words: names(n).join(" ") }))],
  ["a preview token's lifetime", 7 * DAY, sending("CreatePreviewToken", (n) => ({ lifetime: `${n}s` }))],

  ["an address", 254, mail((n) => ({ to: [{ address: "@localhost".padStart(n, "x") }] }))],
  ["a mailbox's name", 200, mail((n) => ({ to: [{ ...MAIL.to[0], name: x(n) }] }))],
  ["a subject", 900, mail((n) => ({ subject: x(n) }))],
  ["a message's request_id", 200, mail((n) => ({ requestId: x(n) }))],
  ["an attachment's name", 255, attachment((n) => ({ filename: x(n) }))],
  ["an attachment's content_id", 200, attachment((n) => ({ contentId: x(n) }))],

  ["a blank's channels", 4, sending("PredictSize", (channels) => ({ source: { blank: { ...DOT.blank, channels } } }))],
  ["a blur's sigma", 1000, step((sigma) => ({ blur: { sigma } })), A_LITTLE],
  ["a convolution's weights", 255, step((n) => ({ convolve: { weights: times(n, 1) } }))],
  ["a sharpening's amount", 100, step((amount) => ({ sharpen: { sigma: 1, amount } })), A_LITTLE],
  ["a sharpening's threshold", 1, step((threshold) => ({ sharpen: { sigma: 1, threshold } })), A_LITTLE],
  ...["brightness", "contrast", "saturation", "gamma"].map((name) => [name, 100, step((n) => ({ adjust: { [name]: n } })), A_LITTLE]),
  ["auto_levels' clip", 0.49, step((clip) => ({ autoLevels: { clip } })), A_LITTLE],
  ["noise", 1, step((amount) => ({ noise: { amount } })), A_LITTLE],
  ["a trim's tolerance", 1, sending("Transform", (tolerance) => ({ source: DOT, steps: [{ trim: { tolerance } }] })), A_LITTLE],
  ["a focal point", 1, step((n) => ({ resize: { width: 2, height: 1, fit: "FIT_COVER", focalPoint: { x: n } } })), A_LITTLE],
  ["an overlay's opacity", 1, step((opacity) => ({ overlay: { source: DOT, opacity } })), A_LITTLE],
  ["an overlay's relative_width", 1, step((relativeWidth) => ({ overlay: { source: DOT, relativeWidth } })), A_LITTLE],
  ["a comparison's tolerance", 1, sending("Compare", (tolerance) => ({ first: DOT, second: DOT, tolerance })), A_LITTLE],
  ["a line's width", 32_767, draw((lineWidth) => ({ outline: true, lineWidth })), A_LITTLE],
  ["a paint's opacity", 1, paint((opacity) => ({ color: "red", opacity })), A_LITTLE],
  ["super_sample", 4, gradient((superSample) => ({ superSample }))],
  ["a stop's offset", 1, gradient((offset) => ({ stops: [{ color: "red" }, { offset, color: "blue" }] })), A_LITTLE],
  ["a stop's middle", 1, gradient((middle) => ({ stops: [{ color: "red", middle }, { offset: 1, color: "blue" }] })), A_LITTLE],
  ["a 16-bit sample", 65_535, samples((n) => ({ channelIndexes: [0], sixteenBit: { values: [n] } }))],
  ["a float sample", 1, samples((n) => ({ channelIndexes: [0], floats: { values: [n] } })), A_LITTLE],
  ["the palette of samples", 256, samples((n) => ({ indexes: "AA==", colors: times(n, "red") }))],

  ["quality", 100, output("JPEG", (quality) => ({ quality }))],
  ["effort", 10, output("WEBP", (effort) => ({ effort }))],
  ["max_colors", 256, output("PNG", (maxColors) => ({ palette: { maxColors } }))],
  ["a palette's colours", 256, output("PNG", (n) => ({ palette: { colors: times(n, "red") } }))],
  ["alpha_threshold", 254, output("GIF", (alphaThreshold) => ({ palette: { alphaThreshold } }))],
  ["i_xres", 65_535, tag("PNG", "i_xres")],
  ["jpegquality", 100, tag("JPEG", "jpegquality")],
  ["png_gamma", 100, tag("PNG", "png_gamma")],
  ["png_srgb_intent", 3, tag("PNG", "png_srgb_intent")],
  ["png_compression_level", 9, tag("PNG", "png_compression_level")],
  ["tiff_resolutionunit", 3, tag("TIFF", "tiff_resolutionunit")],
  ["a TGA's idstring", 255, tag("TGA", "idstring", x)],
  ["an SGI's comment", 79, tag("SGI", "i_comment", x)],
  ["a frame's delay", 65_535, animation((ms) => ({ frame: { delay: `${ms / 1000}s` } }))],
  ["play_count", 65_535, animation((playCount) => ({ playCount }))],

  ["a font's family", 200, sending("RegisterFont", (n) => ({ data: base64(noto("Sans Hebrew")), family: x(n) }))],
  ["a text's size", 4096, block((size) => ({ style: { size } })), A_LITTLE],
  ["weight", 900, style((weight) => ({ weight }))],
  ["width_scale", 10, style((widthScale) => ({ widthScale })), A_LITTLE],
  ["fallbacks", 16, style((n) => ({ fallbacks: times(n, "Noto Sans") }))],
  ["letter_spacing", 10_000, style((letterSpacing) => ({ letterSpacing })), A_LITTLE],
  ["an outline's width", 1000, style((width) => ({ outline: { width } })), A_LITTLE],
  ["a shadow's distance", 10_000, style((n) => ({ shadow: { x: n } })), A_LITTLE],
  ["a shadow's blur", 100, style((blur) => ({ shadow: { blur } })), A_LITTLE],
  ["a block's place", 1e9, block((left) => ({ left }))],
  ["line_gap", 100_000, block((lineGap) => ({ lineGap }))],
  ["line_height", 100, block((lineHeight) => ({ lineHeight })), A_LITTLE],
  ["an ellipsis", 100, block((n) => ({ ellipsis: x(n) }))],
  ["tab stops", 1000, block((n) => ({ tabStops: times(n, (at) => at + 1) }))],

  ["max_age", DAY, sending("Deliver", (n) => ({ source: DOT, maxAge: `${n}s` }))],
  ["a URL", 8192, sending("ResolveGrab", (n, { origin }) => ({ url: urlOf(origin, n) }))],
  ["a grab's pattern", 1024, sending("ListPageImages", (n, { origin }) => ({ pageUrl: origin.url("/page"), pattern: x(n) }))],
  ["a grab's max_attempts", 10, sending("ListPageImages", (maxAttempts, { origin }) => ({ pageUrl: origin.url("/page"), maxAttempts }))],
  ["a mirror's name", 63, mirror((n) => ({ name: x(n) }))],
  ["min_period", 366 * DAY, mirror((n) => ({ minPeriod: `${n}s` }))],
  ["keep_unused_for", 366 * DAY, mirror((n) => ({ keepUnusedFor: `${n}s` }))],
  ["origin_delay", 60, mirror((n) => ({ originDelay: `${n}s` }))],
  ["max_origin_connections", 16, mirror((maxOriginConnections) => ({ maxOriginConnections }))],
  ["credential_origins", 100, mirror((n, { origin }) => ({ fetch: { user: "a" }, credentialOrigins: times(n, origin.url("")) }))],
  ["a spool's name", 63, spool((n) => ({ name: x(n) }))],
  ["max_run_images", 100, spool((maxRunImages) => ({ maxRunImages }))],
  ["max_results", 1000, spool((maxResults) => ({ maxResults }))],
  ["a spool's max_attempts", 10, spool((maxAttempts) => ({ maxAttempts }))],
  ["a spool's max_used_bytes", 2 ** 36, spool((n) => ({ maxUsedBytes: String(n) }))],
  ["json_path's names", 32, spool((n) => ({ source: { jsonPath: names(n).join(".") } }))],
  ["a spool's headers", 16, spool((n) => ({ source: { headers: entries(n) } }))],
  ["a dictionary's word", 200, spool((n) => ({ dictionary: { words: [x(n)] } }))],
  ["a take's request_id", 200, async (n, site) => {
    await site.call("PutSpool", spoolOf({ minWidth: 0, minHeight: 0, dictionary: { words: ["page"] } }, site));
    await site.call("RunSpool", { name: "a" });
    return site.call("TakeFromSpool", { name: "a", requestId: x(n) });
  }],

  ["the rules of pass", 2000, page((n) => `<%Page template="" pass="${"a=b;".repeat(400).padEnd(n, " ")}"%>`)],
  ["a variable's name", 200, page((n) => `<%SetArg name="${x(n)}" value="a"%>`)],
  ["a date's format", 1000, page((n) => `<%Date format="${x(n)}"%>`)],
  ["a formula", 1000, page((n) => `<%Math formula="${"1".padStart(n, "0")}"%>`)],
  ["a number's width", 100, page((n) => `<%Math formula="1" format="%${n}d"%>`)],
  ["a number's precision", 100, page((n) => `<%Math formula="1" format="%.${n}f"%>`)],
  ["time options", 1000, page((n) =>
    `<%Utility mode="select-time-range" type="quarters" start="2000-1" end="${2000 + ((n - 1) >> 2)}-${((n - 1) % 4) + 1}"%>`)],
  ["adjacent pages", 100, page((n) => `<%MultiPageNav start_item=0 items_per_page=1 total_items=1 template="" current_page.template="" numbered_page.template="" previous_page.template="" next_page.template="" spacer.template="" n_adjacent_pages=${n}%>`)],
  ["a table's cell", 20_000, page((n) => `<%TextTable mode="start" format="l"%><%TextTable cell.1.template="${x(n)}"%>`)],
  ["a table's width", 10_000, page((n) => `<%TextTable mode="start" format="l"%><%TextTable cell.1.template="a"%><%TextTable mode="render" width="${n}"%>`)],
  ["a caller's objects", 1000, sending("RenderPageWithObjects", (n) => ({ start: { page: { template: "" }, objects: names(n) } }))],
  ["a page's status", 599, page((n) => `<%Header status="${n}" template=""%>`)],
  ["a text picture's density", 4, page((n) => `<%TextImage text="a" density="${n}"%>`)],
];

/** These cases are only sent past the maximum, as a request at the maximum would be too much work. */
export const COSTLY_MAXIMA = [
  ["a dictionary's words", 500_000, spool((n) => ({ dictionary: { text: names(n).join("\n") } }))],
];
