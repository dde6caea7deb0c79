import fc from "fast-check";
import { expect, test } from "vitest";
import {
  analyzerFor,
  countTypos,
  dictionaryOf,
  highlight,
  LANGUAGES,
  parseQuery,
  slices,
  tokenize,
} from "./support.js";

const check = (...args) => fc.assert(fc.property(...args), { seed: 28, numRuns: Number(process.env.RUNS ?? 300) });

const PIECES = `tea|pots|the|Käse|İ|ß|ﷺ|½|1|000|,|.|-|_|'|’s|"|“| | | |\n|\r\n|\0|\u0301|\u00ad|新|し|ｶﾞ|ก|่|한|𠮷|🍵|+|#|<|>|<b>|</b>|<p |<script>|<!--|&|&amp;|&#x1F375;|&nvlt;|[|](|)|*|\`|\`\`\`|\\`;
const texts = fc.oneof(
  fc.string({ unit: fc.constantFrom(...PIECES.split("|")), maxLength: 40, size: "max" }),
  fc.string({ unit: "binary" }),
);
const analyzers = fc.constantFrom("", ...LANGUAGES).map(analyzerFor);
const formats = fc.constantFrom("plain", "markdown", "html");

test("tokens are in order, can be stored, and lie within the text", () => {
  check(texts, analyzers, formats, (text, analyzer, format) => {
    const { tokens, length } = tokenize(text, analyzer, format);
    const positions = tokens.map(({ position }) => position);
    expect(positions).toEqual(positions.toSorted((a, b) => a - b));
    for (const { term, stem, position, span, start, end } of tokens) {
      for (const key of [term, stem]) expect(key).toMatch(/^[^\s\p{Cc}\p{Cs}]{1,64}$/u);
      expect(position + span <= length && 0 <= start && start < end && end <= text.length).toBe(true);
    }
  });
});

test("any text is a query, whose words that text has at their positions", () => {
  check(texts, analyzers, (text, analyzer) => {
    const { tokens } = tokenize(text, analyzer);
    const query = parseQuery(text, analyzer);
    for (const { term, stem, position } of query.words)
      expect(tokens).toContainEqual(expect.objectContaining({ term, stem, position }));
    expect(highlight(text, query, analyzer) !== undefined).toBe(query.words.length > 0);
  });
});

test("case, accents and the form of Unicode do not change a word's term", () => {
  const words = fc.string({ unit: fc.constantFrom(..."aeinsçéñüøåßžłйёσά"), minLength: 1 });
  check(words, analyzers, (word, analyzer) => {
    const termOf = (text) => tokenize(text, analyzer).tokens[0].term;
    for (const other of [word.toUpperCase(), word.normalize("NFD"), termOf(word)])
      expect(termOf(other)).toBe(termOf(word));
  });
});

test("any part of an unspaced text is found in it", () => {
  const runs = fc
    .array(fc.constantFrom(..."東京都のをケース猫커피กาแฟ", "ร้"), { minLength: 1 })
    .map((run) => run.join(""));
  check(runs, runs, runs, (before, part, after) => {
    const analyzer = analyzerFor("");
    const { tokens } = tokenize(before + part + after, analyzer);
    const offset = tokenize(before, analyzer).length;
    for (const { term, position } of parseQuery(part, analyzer).words)
      expect(tokens).toContainEqual(expect.objectContaining({ term, position: offset + position }));
  });
});

test("highlights are in order, and a snippet keeps its length and shows a match", () => {
  check(texts, formats, fc.integer({ min: 1, max: 60 }), (text, format, snippetLength) => {
    const analyzer = analyzerFor("en");
    const found = highlight(`tea ${text}`, parseQuery("新 pots tea", analyzer), analyzer, { format, snippetLength });
    const { excerpt } = found;
    expect([...excerpt.text].length).toBeLessThanOrEqual(snippetLength);
    expect(excerpt.text.isWellFormed()).toBe(true);
    for (const [whole, spans] of [
      [`tea ${text}`, found.matches],
      [excerpt.text, excerpt.matches],
    ]) {
      const edges = [0, ...spans.flatMap(({ start, end }) => [start, end]), [...whole].length];
      expect(edges).toEqual(edges.toSorted((a, b) => a - b));
      expect(slices(whole, spans)[0]).toMatch(/^[t新p]/);
    }
  });
});

function distance(a, b) {
  const table = [];
  for (let i = 0; i <= a.length; i++) {
    table.push([i]);
    for (let j = 1; j <= b.length; j++) {
      if (i === 0) table[i][j] = j;
      else
        table[i][j] = Math.min(table[i - 1][j] + 1, table[i][j - 1] + 1, table[i - 1][j - 1] + (a[i - 1] !== b[j - 1]));
      if (i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1])
        table[i][j] = Math.min(table[i][j], table[i - 2][j - 2] + 1);
    }
  }
  return table[a.length][b.length];
}

const words = fc.string({ unit: fc.constantFrom(..."aaabbbccdefяA1"), minLength: 1, maxLength: 7 });
const budgets = fc.constantFrom(0, 1, 2);

test("typos are counted as the full table of distances counts them", () => {
  const close = fc.string({ unit: fc.constantFrom(..."abc"), maxLength: 6 });
  const property = fc.property(close, close, budgets, (word, other, budget) => {
    const counted = countTypos(word, `ab${other}ca`, budget, 2, 2 + other.length);
    expect(Math.min(counted, budget + 1)).toBe(Math.min(distance(word, other), budget + 1));
  });
  fc.assert(property, { seed: 28, numRuns: 20_000 });
});

test("a dictionary finds the words, stems, prefixes and typos that comparing every entry finds", async () => {
  const entries = fc.array(fc.tuple(words, words), { maxLength: 200, size: "max" });
  const property = fc.asyncProperty(entries, words, fc.constantFrom(1, 2), async (pairs, word, budget) => {
    const sorted = [...new Set(pairs.map((pair) => pair.join(" ")))].sort();
    const dictionary = await dictionaryOf(sorted);
    const forms = sorted.map((entry) => entry.split(" "));
    const where = (test) => [...forms.keys()].filter((entry) => test(forms[entry]));
    for (const text of [word, ...(forms[0] ?? [])]) {
      expect(new Set(dictionary.find("word", text))).toEqual(new Set(where(([own]) => own === text)));
      expect(new Set(dictionary.find("stem", text))).toEqual(new Set(where(([, stem]) => stem === text)));
      const { from, to } = dictionary.entries.startingWith(text.slice(0, 2));
      expect([...forms.keys()].slice(from, to)).toEqual(where(([own]) => own.startsWith(text.slice(0, 2))));
    }
    const expected = forms.flatMap(([own, stem], entry) =>
      [...new Set([own, stem])]
        .map((form) => distance(form, word))
        .filter((typos) => typos > 0 && typos <= budget && !own.includes("1"))
        .map((typos) => `${entry} ${typos}`),
    );
    const found = dictionary.withTypos(word, budget).map(({ entry, typos }) => `${entry} ${typos}`);
    expect(found.sort()).toEqual(expected.sort());
  });
  await fc.assert(property, { seed: 28, numRuns: 300 });
});
