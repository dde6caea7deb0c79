// The entry point of a worker process, as a list of the tasks that it can run.
import { configureSharp } from "./graphics/codecs/sharp-setup.js";
import { serveTasks } from "./platform/workers/serve-tasks.js";
import { contentTasks } from "./services/content/tasks.js";
import { imageCacheTasks } from "./services/image-cache/tasks.js";
import { imageOpsTasks } from "./services/image-ops/tasks.js";
import { textLayoutTasks } from "./services/text-layout/tasks.js";

configureSharp();
serveTasks({ ...contentTasks, ...imageOpsTasks, ...textLayoutTasks, ...imageCacheTasks });
