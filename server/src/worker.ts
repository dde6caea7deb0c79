// The entry of the child processes: what app.ts is to the main one.

import { configureSharp } from "./graphics/raster/sharp-setup.js";
import { serveTasks } from "./platform/workers/serve-tasks.js";
import { contentTasks } from "./services/content/tasks.js";
import { cacheTasks, grabTasks } from "./services/image-cache/tasks.js";
import { imageTasks, withSiteTools } from "./services/image-ops/tasks.js";
import { FaceCache, textTasks } from "./services/text-layout/tasks.js";

configureSharp();
const faces = new FaceCache();
serveTasks({
  ...withSiteTools({ ...imageTasks, ...textTasks(faces), ...cacheTasks }, faces),
  ...contentTasks,
  ...grabTasks,
});
