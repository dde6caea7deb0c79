import { connect, PlinthError } from "plinth-sdk";
import { nextSessions } from "plinth-sdk/next";

/** Calls one method of the visit, on the test's own server. */
export async function POST(request: Request) {
  const { address, key, method, args } = await request.json();
  const plinth = connect({ address, key });
  try {
    const visit = await nextSessions(plinth).currentVisit();
    return Response.json({ result: await Reflect.apply(Reflect.get(visit, method), visit, args) });
  } catch (error) {
    if (error instanceof PlinthError) return Response.json({ reason: error.reason });
    throw error;
  } finally {
    plinth.close();
  }
}
