import { NextResponse } from "next/server";
import { withVisit } from "./lib/plinth";

export default withVisit((visit, request) => {
  // A POST is a Server Action, which checks the login itself and redirects in the way that its form expects.
  if (visit.isVerified || request.method === "POST") return NextResponse.next();
  return NextResponse.redirect(new URL("/login?required", request.url));
});

export const config = { matcher: "/notes/:path*" };
