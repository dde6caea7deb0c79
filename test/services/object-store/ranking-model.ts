// A naive search, which keeps no index and reads every object for every query. Its words are few and plain, so that it
// needs none of the server's text analysis.

const STEMS = { mugs: "mug", teapots: "teapot", glazed: "glaze", glazes: "glaze", bowls: "bowl", plates: "plate" };
export const WORDS = [
  ...["mug", "teapot", "glaze", "bowl", "plate", "amber", "ember", "umber", "tea", "teak", "plant", "porcelain", "k9"],
  ...Object.keys(STEMS),
];
export const QUERY_WORDS = [...WORDS, "teapto", "ambre", "porcelian", "prcelian", "pla", "te", "g", "zzz", "k8"];
export const WEIGHTS = { title: 3, body: 1, tags: 2 };

const FACTORS = [1, 0.7, 0.5, 0.5, 0.3];
const TIERS = [0, 0, -1e4, -1e6, -2e6];
const stemOf = (word) => STEMS[word] ?? word;

/** Counts insertions, deletions, replacements and swaps of neighbours. */
function distance(a, b) {
  const d = Array.from({ length: a.length + 1 }, (_, i) => Array.from({ length: b.length + 1 }, (_, j) => i + j));
  for (let i = 1; i <= a.length; i++)
    for (let j = 1; j <= b.length; j++) {
      d[i][j] = Math.min(d[i - 1][j] + 1, d[i][j - 1] + 1, d[i - 1][j - 1] + Number(a[i - 1] !== b[j - 1]));
      if (i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1])
        d[i][j] = Math.min(d[i][j], d[i - 2][j - 2] + 1);
    }
  return d[a.length][b.length];
}

/** Returns 0 for the same word, 1 for its stem, 2 for a prefix, 3 or 4 for typos, and otherwise Infinity. */
function kindOf(wanted, word, { isPrefix, isQuoted }) {
  if (word === wanted) return 0;
  if (stemOf(word) === stemOf(wanted)) return 1;
  if (isPrefix && word.startsWith(wanted)) return 2;
  const allowed = isQuoted || wanted.length < 5 ? 0 : wanted.length < 9 ? 1 : 2;
  const typos = Math.min(distance(wanted, word), distance(wanted, stemOf(word)));
  return typos <= allowed ? 2 + typos : Infinity;
}

const tokensOf = (fields) =>
  Object.keys(WEIGHTS).flatMap((field) =>
    [fields[field] ?? []]
      .flat()
      .flatMap((text, item) => text.split(" ").map((word, at) => ({ word, field, position: 1000 * item + at }))),
  );

const sum = (numbers) => numbers.reduce((total, number) => total + number, 0);

/** Scores the objects, given as a Map by path. `mode` is "all", "most" or "any". Returns a Map of the matches' scores. */
export function naiveScores(objects, words, isQuoted, mode) {
  const documents = [...objects].map(([path, fields]) => ({ path, tokens: tokensOf(fields) }));
  const lengthOf = (tokens, field) => tokens.filter((token) => token.field === field).length;
  const averages = Object.fromEntries(
    Object.keys(WEIGHTS).map((field) => [
      field,
      sum(documents.map(({ tokens }) => lengthOf(tokens, field))) / documents.length,
    ]),
  );
  const wanted = words.map((word, at) => {
    const options = { isQuoted, isPrefix: !isQuoted && at === words.length - 1 };
    const kinds = Object.fromEntries(WORDS.map((other) => [other, kindOf(word, other, options)]));
    const having = (worst) =>
      sum(
        documents.map(
          ({ tokens }) => new Set(tokens.map(({ word }) => word).filter((one) => kinds[one] <= worst)).size,
        ),
      );
    const frequency = Math.min(having(1) || having(4), documents.length);
    return { kinds, rarity: Math.log(1 + (documents.length - frequency + 0.5) / (frequency + 0.5)) };
  });
  const clauses = isQuoted ? [wanted] : wanted.map((one) => [one]);
  const rarities = clauses.map((clause) => sum(clause.map(({ rarity }) => rarity)));

  const scores = new Map();
  for (const { path, tokens } of documents) {
    const after = (token, step) =>
      tokens.find((other) => other.field === token.field && other.position === token.position + step);
    const hits = clauses.map((clause) =>
      tokens
        .map((token) => ({
          ...token,
          kind: Math.max(...clause.map(({ kinds }, at) => kinds[after(token, at)?.word] ?? Infinity)),
        }))
        .filter(({ kind }) => kind < Infinity),
    );
    if (mode === "all" ? hits.some(({ length }) => !length) : hits.every(({ length }) => !length)) continue;
    const parts = hits.map((own, at) => {
      if (!own.length) return 0;
      const best = Math.min(...own.map(({ kind }) => kind));
      const frequency = sum(
        own.map(
          ({ kind, field }) =>
            (FACTORS[kind] * WEIGHTS[field]) / (0.25 + (0.75 * lengthOf(tokens, field)) / averages[field]),
        ),
      );
      const score = (rarities[at] * FACTORS[best] * frequency * 2.2) / (frequency + 1.2 * FACTORS[best]);
      const follows = hits[at - 1]?.some((hit) =>
        own.some(({ field, position }) => field === hit.field && position === hit.position + 1),
      );
      const bonus = follows ? ((mode === "any" ? 0.3 : 1) * (rarities[at] + rarities[at - 1])) / 2 : 0;
      return score + bonus + (mode === "any" ? 0 : TIERS[best]) + (mode === "most" ? 1e9 : 0);
    });
    scores.set(path, sum(parts));
  }
  return scores;
}
