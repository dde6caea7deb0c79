// The entry of the child processes: what app.ts is to the main one.
import { contentJobs } from "./services/content/tasks.js";
import { cacheJobs, grabJobs } from "./services/image-cache/tasks.js";
import { imageJobs, withSiteTools } from "./services/image-ops/tasks.js";
import { configureSharp } from "./graphics/raster/sharp-setup.js";
import { FaceCache, textJobs } from "./services/text-layout/tasks.js";
import { serveJobs } from "./platform/workers/serve-tasks.js";

configureSharp();
const faces = new FaceCache();
serveJobs({ ...withSiteTools({ ...imageJobs, ...textJobs(faces), ...cacheJobs }, faces), ...contentJobs, ...grabJobs });
