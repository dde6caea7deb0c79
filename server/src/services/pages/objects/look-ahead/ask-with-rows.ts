// Searches and pictures, which take a call each. Those of a few rows are made side by side.
import type { Call } from "../../run/call.js";
import { columnsOf, filledIn, loopsOf } from "./loops.js";

const ROWS_AHEAD = 7;
/** Guessing stops while so many guesses are unused, as where only a few rows have the tag. */
const MAX_UNUSED = 64;
/** For all renders together, so that guesses do not fill the queues of a busy server. */
const MAX_UNDER_WAY = 32;
const LONGEST_KEPT = 256 * 1024;

let underWay = 0;

interface Guesses<Answer> {
  /** By their requests. */
  answers: Map<string, Answer>;
  unused: number;
}

/** The tag as the next rows will have it, if the present row has filled in any of its arguments. */
function tagsAhead(call: Call): Call[] {
  for (const loop of loopsOf(call.render)) {
    const varying = [...call.args].flatMap(([name, text]) => {
      const columns = columnsOf(loop, text);
      return columns ? { name, text, columns } : [];
    });
    if (!varying.length) continue;
    return loop.rows.slice(loop.at + 1, loop.at + 1 + ROWS_AHEAD).map((row) => {
      const args = new Map(call.args);
      for (const { name, text, columns } of varying) args.set(name, filledIn(text, columns, row));
      return call.with({ args });
    });
  }
  return [];
}

/** Gives `ask(request)`. `guess` gives the request of the same tag in another row, and must change nothing. */
export async function askWithRows<Request, Answer>(
  call: Call,
  request: Request,
  ask: (request: Request) => Promise<Answer>,
  guess: (tag: Call) => Request | undefined | Promise<Request | undefined>,
): Promise<Answer> {
  const { render } = call;
  // A render sees its own writes.
  if (render.hasWritten || !loopsOf(render).length) return ask(request);
  const guesses = render.once(ask, (): Guesses<Answer> => ({ answers: new Map(), unused: 0 }));
  const ownKey = JSON.stringify(request);
  const known = guesses.answers.get(ownKey);
  if (known) {
    guesses.answers.delete(ownKey);
    guesses.unused--;
    return known;
  }

  const asked = new Set([ownKey, ...guesses.answers.keys()]);
  async function askAhead(tag: Call): Promise<void> {
    const other = await guess(tag);
    const key = JSON.stringify(other);
    if (!other || asked.has(key) || underWay >= MAX_UNDER_WAY) return;
    asked.add(key);
    guesses.unused++;
    underWay++;
    const answer = await ask(other).finally(() => underWay--);
    if (key.length + JSON.stringify(answer).length <= LONGEST_KEPT) guesses.answers.set(key, answer);
  }
  const answer = ask(request);
  // A guess that fails is forgotten: its row asks again, if it comes to that.
  await Promise.allSettled([answer, ...(guesses.unused < MAX_UNUSED ? tagsAhead(call) : []).map(askAhead)]);
  return answer;
}
