// What grabs and spools do in the child processes. The parsers are loaded on first use, as most children need none.
import type { SpoolDictionary } from "#gen/image_spools.js";
import type { TaskContext } from "../../../platform/workers/protocol.js";
import type { Answer, Query } from "./find.js";

export type GrabTasks = typeof grabTasks;

export const grabTasks = {
  async checkPattern({ pattern, field }: { pattern: string; field: string }) {
    (await import("./links.js")).compilePattern(pattern, field);
  },
  async findPictures({ answer, query }: { answer: Answer; query: Query }, context: TaskContext) {
    return (await import("./find.js")).findPictures(answer, query, context);
  },
  async readDictionary(dictionary: SpoolDictionary, context: TaskContext) {
    return (await import("../spools/dictionary.js")).readDictionary(dictionary, context);
  },
};
