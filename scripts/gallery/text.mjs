import { oneOf, paint, shape, sheet, source } from "./sheet.mjs";

const TILE = { width: 280, height: 130, columns: 4 };
const BOX = { left: 12, top: 10, width: 256, height: 110 };
const PROSE = "Typesetting is the unglamorous craft of arranging characters comfortably and inconspicuously.";
const TITLE = "A title that runs on to a second line";
const CENTERED = { justify: "JUSTIFY_CENTER", verticalAlign: "VERTICAL_ALIGN_CENTER" };

/** The box is drawn too, to show how the text fills it. */
function tile(text, style = {}, more = {}, color = "#f3f0e8") {
  const { left, top, width, height } = BOX;
  const box = { left, top, right: left + width, bottom: top + height };
  return {
    source: source({ blank: { width: TILE.width, height: TILE.height, channels: 3, color } }),
    steps: [
      shape({ box }, paint({ color: "#ffffff90" })),
      { text: { ...BOX, text, style: { size: 18, ...style }, ...more } },
    ],
  };
}

const display = (text, style, color) => tile(text, { size: 54, weight: 800, ...style }, CENTERED, color);

const SCRIPTS = {
  Latin: tile("Příliš žluťoučký kůň. Tiếng Việt có dấu. Office affairs, façade, Straße, smørrebrød."),
  Greek: tile("Η γλώσσα είναι το σπίτι μας, και κάθε λέξη ένα παράθυρο προς τη θάλασσα.", { font: "serif" }),
  Cyrillic: tile("Каждое слово переходит на новую строку целиком. Їжак, ґанок, љубав.", { italic: true }),
  Arabic: tile("تتصل الحروف العربية ببعضها، وتُكتَب من اليمين إلى اليسار منذ 1500 عام.", {}, { lineHeight: 1.8 }),
  "Hebrew with Latin": tile("שלום ABC 123, זהו טקסט בעברית (עם Plinth) שנשבר לשורות לפי הסדר."),
  Thai: tile("ภาษาไทยไม่เว้นวรรคระหว่างคำ แต่ขึ้นบรรทัดใหม่ได้ตรงที่คำสิ้นสุดเท่านั้น"),
  Chinese: tile("中文可以在任何两个字之间换行，但是逗号和句号不会出现在行首。这就是避头规则。"),
  Japanese: tile("かなを含む文章は、日本語の字形で組まれます。「直」や「骨」の形が変わります。"),
  Korean: tile(
    "한글은 띄어쓰기를 하므로 낱말 사이에서 줄을 바꿀 수 있습니다.",
    {},
    { wordBreak: "WORD_BREAK_KEEP_ALL" },
  ),
  "South Asian scripts": tile(
    "हिन्दी বাংলা தமிழ் తెలుగు ગુજરાતી ਪੰਜਾਬੀ ಕನ್ನಡ മലയാളം ଓଡ଼ିଆ සිංහල",
    { size: 20 },
    { lineHeight: 1.7 },
  ),
  "More scripts": tile("አማርኛ ქართული Հայերեն မြန်မာ ខ្មែរ ລາວ བོད་ཡིག ᏣᎳᎩ ᐃᓄᒃᑎᑐᑦ", { size: 20 }, { lineHeight: 1.7 }),
  "Symbols and mathematics": tile("★ ☆ ✓ ✗ ♪ ➜ ☐ ① ♞ 𝐀 𝑏 𝒞 𝔡 𝔼 ∮", { size: 30 }),
  Columns: tile(
    "床前明月光\n疑是地上霜\n举头望明月\n低头思故乡",
    { size: 20 },
    { direction: "TEXT_DIRECTION_TOP_TO_BOTTOM" },
  ),
  "Han forms by language": tile(
    "",
    { size: 22 },
    { spans: ["zh-Hans", "zh-Hant", "ja"].map((language) => ({ text: `直骨令写。 ${language}\n`, language })) },
  ),
  Emoji: tile("😀 👩🏽‍🚀 👨‍👩‍👧 🇧🇷 🌈 ❤️ 🦊 🍕 1️⃣ 🫠", { size: 34 }),
};

const stops = ["crimson", "darkorange", "teal"].map((color, index) => ({ color, offset: index / 2 }));
const EFFECTS = {
  spans: tile(
    "",
    {},
    {
      spans: [
        { text: "One paragraph with " },
        { text: "bold", weight: 700 },
        { text: ", " },
        { text: "large", size: 30, font: "serif", italic: true, color: "crimson" },
        { text: ", " },
        { text: "underlined", underline: true, color: "royalblue" },
        { text: " and " },
        { text: "struck", strikeThrough: true },
        { text: " words." },
      ],
    },
  ),
  JUSTIFY_FILL: tile(PROSE, { size: 15, font: "serif" }, { justify: "JUSTIFY_FILL" }),
  hyphenation: tile(
    PROSE,
    { size: 18, font: "serif", language: "en" },
    { justify: "JUSTIFY_FILL", hyphenation: "HYPHENATION_AUTO" },
  ),
  ellipsis: tile(PROSE, {}, { maxLines: 2, ellipsis: "…" }),
  "without balance": tile(TITLE, { size: 16, weight: 700 }, CENTERED),
  balance: tile(TITLE, { size: 16, weight: 700 }, { ...CENTERED, balance: true }),
  "min_size: shrunk from 80": tile(TITLE, { size: 80, weight: 700 }, { minSize: 10 }),
  tab_stops: tile("Tea\t2\t€3.00\nCoffee\t1\t€2.40\nLemonade\t12\t€30.00", {}, { tabStops: [130, 190] }),
  outline: display("Edge 🦊", { color: "gold", outline: { width: 3 } }),
  "outline, with no fill": display("Hollow", { color: "transparent", outline: { width: 1.5, color: "navy" } }),
  shadow: display("Lift 🎈", { color: "white", shadow: { x: 3, y: 4, blur: 3, color: "#000b" } }, "steelblue"),
  gradient: display("Sunset", { paint: paint({ gradient: { start: { x: 50, y: 0 }, end: { x: 230, y: 0 }, stops } }) }),
  hatch: display("Woven", {
    paint: paint({ hatch: { pattern: oneOf({ name: "check4x4" }), foreground: "teal" } }),
    outline: { width: 1, color: "teal" },
  }),
  "opacity, painted once": display("متصلة", { paint: paint({ color: "navy" }, { opacity: 0.4 }), underline: true }),
  "letter_spacing, width_scale": display("NARROW", { size: 44, weight: 500, letterSpacing: 14, widthScale: 0.6 }),
  "antialias: false": tile(PROSE, { size: 15, antialias: false }),
};

export async function draw(plinth) {
  return {
    scripts: await sheet(plinth, SCRIPTS, { ...TILE, columns: 3 }),
    "text-effects": await sheet(plinth, EFFECTS, TILE),
  };
}
