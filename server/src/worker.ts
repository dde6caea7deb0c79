// The entry of the child processes: what app.ts is to the main one.
import { contentJobs } from "./content/jobs.js";
import { createImageJobs } from "./images/jobs.js";
import { configureSharp } from "./raster/sharp-setup.js";
import { Fonts } from "./text/index.js";
import { serveJobs } from "./workers/serve-jobs.js";

configureSharp();
serveJobs({ ...createImageJobs(new Fonts()), ...contentJobs });
