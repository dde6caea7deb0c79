// The entry of the child processes: what app.ts is to the main one.
import { contentJobs } from "./content/jobs.js";
import { cacheJobs, grabJobs } from "./image-cache/jobs.js";
import { imageJobs, withSiteTools } from "./images/jobs.js";
import { configureSharp } from "./raster/sharp-setup.js";
import { FaceCache, textJobs } from "./text/jobs.js";
import { serveJobs } from "./workers/serve-jobs.js";

configureSharp();
const faces = new FaceCache();
serveJobs({ ...withSiteTools({ ...imageJobs, ...textJobs(faces), ...cacheJobs }, faces), ...contentJobs, ...grabJobs });
