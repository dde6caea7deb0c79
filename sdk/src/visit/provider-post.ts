import { readForm } from "../pages/form.js";
import { plainResponse, Refusal } from "../pages/responses.js";

/** The form becomes a URL, and Node takes no more than 16 KiB of a request's URL and headers together. */
const MAX_FORM_BYTES = 8192;

/**
 * Answers a provider that posts its result, as Apple does. A post from another site carries no session cookie, so this
 * redirects to the same path with the form as its query, and the browser sends the cookie with that GET. It changes
 * nothing, so mount it ahead of your check against cross-site posts. In Next: `export const POST = redirectProviderPost`.
 */
export async function redirectProviderPost(request: Request): Promise<Response> {
  try {
    const query = new URLSearchParams(new TextDecoder().decode(await readForm(request, MAX_FORM_BYTES)));
    return new Response(null, { status: 303, headers: { location: `?${query}`, "cache-control": "no-store" } });
  } catch (error) {
    if (error instanceof Refusal) return plainResponse(error.status, error.message);
    throw error;
  }
}
