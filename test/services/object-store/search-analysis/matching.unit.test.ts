import { expect, test } from "vitest";
import { analyzerFor, correctQuery, marked, parseQuery } from "./support.js";

// A space after a query keeps its last word from being a prefix.
test.each([
  ["en", "mugs ", "A mug", ["mug"]],
  ["en", "teap", "A teapot", ["teapot"]],
  ["en", "teap ", "A teapot", []],
  ["en", "teapto ", "Two teapots", ["teapots"]],
  ["en", "glass ", "A class of glass", ["glass"]],
  ["en", "mugg ", "A mugs", []],
  ["en", "AB1234 ", "AB1235", []],
  ["en", "t shirt ", "A T-shirt", ["T-shirt"]],
  ["en", "tshirt ", "Two T‑shirts", ["T‑shirts"]],
  ["en", "t-shirt ", "A tshirt", ["tshirt"]],
  ["en", "tshirt ", "long-sleeve-t-shirt", ["t-shirt"]],
  ["en", "premium ", "plan_premium", ["premium"]],
  ["en", "usa ", "The U.S.A.", ["U.S.A"]],
  ["en", "mens ", "Men’s shoes", ["Men’s"]],
  ["en", "james's ", "James", ["James"]],
  ["en", "obrien ", "O'Brien", ["O'Brien"]],
  ["en", "t ", "I don't", []],
  ["en", "mug s ", "A mug of size M, and a mug", ["mug", "mug"]],
  ["en", "cafe ", "CAFE\u0301", ["CAFE\u0301"]],
  ["en", "office ", "oﬃce, of\u00adfice", ["oﬃce", "of\u00adfice"]],
  ["en", "ｉＰｈｏｎｅ１５ ", "iPhone 15", ["iPhone 15"]],
  ["en", "500 ml ", "500ml", ["500ml"]],
  ["en", "1000 ", "1,000", ["1,000"]],
  ["en", "5 ", "3.5, or 35", []],
  ["en", "12 ", "1-2", []],
  ["en", "39 ", "38,39,40", ["39"]],
  ["en", "5551234 ", "555-1234", ["555-1234"]],
  ["en", "c++ ", "C, C# and C++", ["C++"]],
  ["en", "the mug ", "the cup and the mug", ["the", "mug"]],
  ["en", "the who ", "The Who", ["The", "Who"]],
  ["en", '"amber glaze"', "glaze, amber, and an amber glaze", ["amber glaze"]],
  ["en", '"red t-shirt sale"', "red tshirt sale", ["red tshirt sale"]],
  ["en", '"red tshirt sale"', "red T-shirt sale", ["red T-shirt sale"]],
  ["de", "kaese ", "Käse", ["Käse"]],
  ["de", "kase ", "Käse", ["Käse"]],
  ["de-CH", "Müller ", "Mueller", ["Mueller"]],
  ["de", "strasse ", "Straßen", ["Straßen"]],
  ["da", "aarhus ", "Århus", ["Århus"]],
  ["fr", "avions ", "l’avion", ["avion"]],
  ["fr", "l'avion ", "un avion", ["avion"]],
  ["fr", "aimée ", "aimer", ["aimer"]],
  ["tr", "ışık ", "IŞIK", ["IŞIK"]],
  ["tr", "istanbul ", "İstanbul'da", ["İstanbul"]],
  ["en", "istanbul ", "İSTANBUL", ["İSTANBUL"]],
  ["ru", "книга ", "Книги", ["Книги"]],
  ["el", "καφες ", "ΚΑΦΈΣ", ["ΚΑΦΈΣ"]],
  ["ar", "كتاب ", "الكِتَاب", ["الكِتَاب"]],
  ["ja", "iphone", "新しいiPhoneケース", ["iPhone"]],
  ["ja", "ケース", "新しいiPhoneｹｰｽ", ["ｹｰｽ"]],
  ["ja", "京都", "東京の都", []],
  ["ja", "ねこ", "黒いネコ", ["ネコ"]],
  ["ja", "ネコ", "ねこが好き", ["ねこ"]],
  ["ja", "けーす", "サーバーとケーキとケース", ["ケース"]],
  ["ja", "のーと", "ノースのノート", ["ノート"]],
  ["ja", "さーばーの設定", "バーでサーバーを設定", ["サーバー", "設定"]],
  ["ja", "こーひー", "コーラとコーヒー", ["コーヒー"]],
  ["en", "toothbrushes ", "A tooth, a brush and a Tooth brush", ["Tooth brush"]],
  ["en", "icecre", "Ice cream", ["Ice cream"]],
  ["en", "wifi router", "Wi Fi router", ["Wi Fi", "router"]],
  ["en", "notable ", "No table", []],
  ["en", '"icecream"', "Ice cream", []],
  ["ko", "무선이어폰", "무선 이어폰을 샀어요", ["무선 이어폰"]],
  ["ko", "무선블루투스이어폰이", "무선 블루투스 이어폰", ["무선 블루투스 이어폰"]],
  ["ko", "운동화를", "새 운동화", ["운동화"]],
  ["ko", "서울에서는 책을", "서울 책", ["서울", "책"]],
  ["ko", "마을 포도", "마차 포장", []],
  ["ko", "서울", "혼자서 울다", []],
  ["zh", "猫", "我的猫很可爱", ["猫"]],
  ["zh", "红色连衣裙", "红色的连衣裙", ["红色", "连衣裙"]],
  ["zh", "𠮷", "🍵𠮷野家", ["𠮷"]],
  ["ko", "서울", "서울에서 만나요".normalize("NFD"), ["서울".normalize("NFD")]],
  ["th", "กาแฟ", "ฉันชอบดื่มกาแฟร้อน", ["กาแฟ"]],
])("in %s, %j in %j marks %j", (language, query, text, expected) => {
  expect(marked(query, text, { language })).toEqual(expected);
});

const parse = (query, language = "en") => parseQuery(query, analyzerFor(language));
const required = (query, language) => parse(query, language).words.flatMap((word) => (word.optional ? [] : word.term));

test.each(['"a b" c', "“a b” c", "„a b“ c", "« a b » c", "「a b」c", "'a b' c", "‘a b’ c", '"a b'])(
  "%s starts with a phrase",
  (query) => expect(parse(query).phrases).toEqual([{ from: 0, to: 2 }]),
);

test.each(['27" wide monitor', 'amber" glaze mug', "men's and boys' shoes", '""'])("%s has no phrase", (query) => {
  expect(parse(query).phrases).toEqual([]);
});

test("stop words are optional, unless they are quoted, part of a compound or all that there is", () => {
  expect(required("a mug for the office")).toEqual(["mug", "office"]);
  expect(required('"the office" mug')).toEqual(["the", "office", "mug"]);
  expect(required("in-ear phones")).toEqual(["in", "ear", "phones"]);
  expect(required("to be or not")).toEqual(["to", "be", "or", "not"]);
  expect(required("jusqu'au port de l'île", "fr")).toEqual(["port", "ile"]);
  expect(required("Ankara'dan", "tr")).toEqual(["ankara"]);
});

test("the typo budget follows the length, and is none for numbers, codes and quoted words", () => {
  const { words } = parse('mugs glaze saucepan porcelain 1234567890 abcdefgh1 alpha-7 "porcelain"');
  expect(words.map(({ typos }) => typos)).toEqual([0, 1, 1, 2, 0, 0, 0, 0, 0]);
});

test("only the first 64 words count", () => expect(parse("x ".repeat(200)).words).toHaveLength(64));

test("a query tries at most 32 splits", () => {
  expect(parse("dishwasher ".repeat(40)).alternatives.filter(({ kind }) => kind === "variant")).toHaveLength(32);
});

test("a correction leaves the rest of the query as it was typed", () => {
  const query = 'Big  teapto, "Amber"';
  expect(correctQuery(query, [{ word: parse(query).words[1], term: "teapot" }])).toBe('Big  teapot, "Amber"');
});

test("synonyms may have several words, be inflected, and work one way", () => {
  const synonyms = [
    { terms: ["NYC", "New York"], oneWay: false },
    { terms: ["T-shirt", "tee"], oneWay: false },
    { terms: ["drink", "tea", "coffee"], oneWay: true },
  ];
  const find = (query, text) => marked(query, text, { synonyms });
  expect(find("nyc ", "York is new, unlike New York")).toEqual(["New York"]);
  expect(find("new york ", "NYC")).toEqual(["NYC"]);
  expect(find("tees ", "A tshirt")).toEqual(["tshirt"]);
  expect(find("tshirt ", "A tee")).toEqual(["tee"]);
  expect(find("drinks ", "Tea or coffee")).toEqual(["Tea", "coffee"]);
  expect(find("tea ", "A drink of coffee")).toEqual([]);
  expect(find('"nyc"', "New York")).toEqual([]);
});
