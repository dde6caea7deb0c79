import fc from "fast-check";
import { expect, test } from "vitest";
import { analyzerFor, findTypos, highlight, LANGUAGES, parseQuery, slices, tokenize } from "./support.js";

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

test("the search for typos agrees with comparing every term", () => {
  const words = fc.string({ unit: fc.constantFrom(..."aaabbbccя1"), minLength: 1, maxLength: 7 });
  check(fc.array(words, { maxLength: 200, size: "max" }), words, fc.constantFrom(1, 2), (terms, word, budget) => {
    const sorted = terms.toSorted();
    const expected = sorted
      .map((term, index) => ({ index, typos: distance(term, word) }))
      .filter(({ index, typos }) => typos > 0 && typos <= budget && !sorted[index].includes("1"));
    expect(findTypos(sorted, word, budget)).toEqual(expected);
  });
});
