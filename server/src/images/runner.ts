import type { Borrowed } from "../blobs/file-store.js";
import type { FontRegistry, SiteFonts } from "../text/index.js";
import type { SiteJobs, SiteRunner } from "../workers/site-jobs.js";
import type { Workers } from "../workers/workers.js";
import { referencesIn } from "./references.js";

/** What crosses to a child process, which can reach no database. */
export interface Parcel<Request = unknown> {
  request: Request;
  fonts: SiteFonts;
}

/** Pictures hold text and text is painted with pictures, so the jobs of both go this way. */
export function siteRunner<Table extends SiteJobs>(workers: Workers, registry: FontRegistry): SiteRunner<Table> {
  const run: SiteRunner<SiteJobs> = async (lane, name, request, { caller, signal }) => {
    const loans: Borrowed[] = [];
    try {
      const fonts = await registry.lend(caller.site.id, referencesIn(request).families, (loan) => loans.push(loan));
      return await workers.runner<Record<string, (parcel: Parcel) => Promise<unknown>>>(lane)(
        name,
        { request, fonts },
        signal,
      );
    } finally {
      for (const loan of loans) await loan.release();
    }
  };
  return run as SiteRunner<Table>;
}
