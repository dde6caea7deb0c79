// The tasks of grabs and spools. The parsers are loaded on first use, as most workers need none.
import type { SpoolDictionary } from "#gen/image_spools.js";
import type { TaskContext } from "../../../platform/workers/protocol.js";
import type { DocumentFile, ImageQuery } from "./find.js";

export type GrabTasks = typeof grabTasks;

export const grabTasks = {
  async checkPattern({ pattern, field }: { pattern: string; field: string }) {
    (await import("./links.js")).compilePattern(pattern, field);
  },
  async findImages({ file, query }: { file: DocumentFile; query: ImageQuery }, context: TaskContext) {
    return (await import("./find.js")).findImages(file, query, context);
  },
  async readDictionary(dictionary: SpoolDictionary, context: TaskContext) {
    return (await import("../spools/dictionary.js")).readDictionary(dictionary, context);
  },
};
