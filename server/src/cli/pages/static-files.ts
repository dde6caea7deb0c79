// Serves files from folders. srvx answers conditional and range requests, and refuses dot files and links that lead
// out of a folder.
import { stat } from "node:fs/promises";
import { join, resolve, sep } from "node:path";
import { lookup } from "mrmime";
import { staticMiddleware } from "srvx/static";
import type { PageHandlerOptions } from "#sdk";
import { isBinaryFile } from "../folders/binary.js";

/**
 * `folders` are public as a whole. Of `project`, only what the site's maptodir mappings name is served, and the binary
 * files among its templates, which XAO sent like any template.
 */
export function staticFiles(
  folders: string[],
  project: string | undefined,
): NonNullable<PageHandlerOptions["staticFiles"]> {
  return async (request, { path, directory }) => {
    if (directory) return sendFile(request, mappedFolder(project, directory), path);
    for (const folder of folders) {
      const response = await sendFile(request, folder, path);
      if (response) return response;
    }
    return project ? sendFile(request, join(project, "templates"), path, isBinaryFile) : undefined;
  };
}

/** Whoever may change the site's config must not thereby read the rest of this machine. */
function mappedFolder(project: string | undefined, directory: string): string {
  const mapping = `path_mapping_table maps this path to the folder ${JSON.stringify(directory)}`;
  if (!project) throw new Error(`${mapping}. Give --project, the folder that it is relative to.`);
  const folder = resolve(project, directory);
  if (!join(folder, sep).startsWith(join(project, sep))) throw new Error(`${mapping}, which is outside --project.`);
  return folder;
}

async function sendFile(
  { method, headers }: Request,
  dir: string,
  path: string,
  isPublic: (file: string) => boolean = () => true,
): Promise<Response | undefined> {
  const file = join(dir, path);
  // Given a path that is no file, srvx would try it with ".html", which path_deny_table has not seen.
  if (!(await stat(file).catch(() => undefined))?.isFile() || !isPublic(file)) return undefined;
  const url = new URL("http://localhost");
  url.pathname = path.replaceAll("%", "%25");
  if (decodeURIComponent(url.pathname) !== path) return undefined;
  const missing = new Response(null, { status: 404 });
  const response = await staticMiddleware({ dir, compress: false })(
    new Request(url, { method, headers }),
    () => missing,
  );
  if (response === missing) return undefined;
  // srvx knows few types, and takes all text for UTF-8.
  const type = response.headers.get("content-type");
  if (type) response.headers.set("content-type", lookup(path) ?? (type.split(";")[0] as string));
  return response;
}
