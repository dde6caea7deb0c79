// Generates a catalogue and its visitors' queries, the same in every run. Words follow Zipf's law, as in real text: the most
// common are English, and the long tail is made of syllables.
import { seededRandom } from "./measure.mjs";

const VOCABULARY_SIZE = 50_000;
const STOP_WORDS = "the and with for of a in to is on".split(" ");
const COMMON_WORDS = `black white cotton steel small large blue leather wooden classic green glass light soft handmade
  kitchen garden travel shirt table cover bottle jacket lamp chair ceramic wireless portable organic vintage premium outdoor
  waterproof adjustable stainless natural modern storage holder cable charger blanket pillow basket candle mirror wallet
  backpack notebook speaker teapot sandals trousers sweater curtain cushion bracelet necklace umbrella keyboard
  lightweight rechargeable comfortable durable washable folding printed striped knitted polished recycled`.split(/\s+/);
const ONSETS = "b c d f g h j k l m n p r s t v w br ch cl cr dr fl gr pl pr sh sl sp st th tr".split(" ");
const VOWELS = "a e i o u a e i o ai ea ee oo ou".split(" ");
const CODAS = ["", "", "", "", ..."n r l s t m d ck nd nt st".split(" ")];
const ENDINGS = ["", "", "", "", "", "", "s", "er", "ed", "ing"];

const pick = (random, items) => items[random(items.length)];

function madeUpWords(count, random, fewestSyllables) {
  const syllable = () => pick(random, ONSETS) + pick(random, VOWELS) + pick(random, CODAS);
  const words = new Set();
  while (words.size < count)
    words.add(Array.from({ length: fewestSyllables + random(2) }, syllable).join("") + pick(random, ENDINGS));
  return [...words];
}

const VOCABULARY = [...new Set([...COMMON_WORDS, ...madeUpWords(VOCABULARY_SIZE, seededRandom(1), 1)])];

/** The chance of the word of rank r is in proportion to 1 / (r + 3), which is the Zipf–Mandelbrot law. */
const word = (random) => VOCABULARY[Math.floor(3 * (VOCABULARY.length / 3 + 1) ** (random(2 ** 30) / 2 ** 30)) - 3];

/** Each of these is in the names of `RARE_MATCHES` of the first products, however large the catalogue is. */
export const RARE_WORDS = madeUpWords(200, seededRandom(2), 4);
export const RARE_MATCHES = 10;

export function product(n) {
  // Neighbouring seeds would give related sequences, so the number is scrambled first.
  const mixed = Math.imul(n ^ (n >>> 7), 0x9e3779b1);
  const random = seededRandom(Math.imul(mixed ^ (mixed >>> 15), 0x85ebca6b) >>> 0);
  const name = Array.from({ length: 2 + random(4) }, () => word(random));
  if (n < RARE_WORDS.length * RARE_MATCHES) name.push("classic", RARE_WORDS[n % RARE_WORDS.length]);
  const text = Array.from({ length: 15 + random(26) }, () =>
    random(10) < 3 ? pick(random, STOP_WORDS) : word(random),
  );
  return {
    name: name.map((one) => one[0].toUpperCase() + one.slice(1)).join(" "),
    description: `${text.join(" ")}.`,
    price: 100 + random(20_000),
  };
}

export const wordsOf = ({ name, description }) => `${name} ${description}`.toLowerCase().match(/[a-z]+/g);

/** Drops, doubles, replaces or swaps a letter other than the first, which Meilisearch counts as two typos. */
function misspell(text, random) {
  const at = 1 + random(text.length - 2);
  const [before, letter, next, after] = [text.slice(0, at), text[at], text[at + 1], text.slice(at + 2)];
  return before + pick(random, [next, letter + letter + next, `x${next}`, next + letter]) + after;
}

/** Each query has one to three words of one product's name. Every other query has a typo, if it has a word of six letters. */
export function queries(count, products) {
  const random = seededRandom(3);
  return Array.from({ length: count }, (_, n) => {
    const name = product(random(products)).name.toLowerCase().split(" ");
    const length = Math.min(1 + (n % 3), name.length);
    const start = random(name.length - length + 1);
    const meant = name.slice(start, start + length);
    const wrong = n % 2 ? meant.findIndex((one) => one.length >= 6) : -1;
    const query = meant.map((one, at) => (at === wrong ? misspell(one, random) : one)).join(" ");
    return { query, meant };
  });
}
