import { nextSessions } from "plinth-sdk/next";
import { plinth } from "../../../../lib/plinth";

export async function POST(request: Request) {
  const { trustedProxies, ...credentials } = await request.json();
  const visit = await nextSessions(plinth, { trustedProxies }).currentVisit();
  await visit.login(credentials);
  return Response.redirect(new URL("/notes", request.url), 303);
}
