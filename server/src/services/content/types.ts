import type {
  ContentType,
  DefineContentTypeRequest,
  DeleteContentTypeRequest,
  ListContentTypesRequest,
  ListContentTypesResponse,
} from "#gen/content.js";
import { notFound, PlinthError, quote } from "../../api/errors.js";
import { requirePath } from "../../api/key-paths.js";
import { countFitting } from "../../api/wire-size.js";
import { checkPrefix, clearVersions, defineVersioned, Path, removeDefinition } from "../object-store/index.js";
import type { ContentCall } from "./call.js";
import { itemsUnder } from "./projection.js";
import { checkContentType, toContentType } from "./type-spec.js";

export async function defineContentType(call: ContentCall, request: DefineContentTypeRequest): Promise<ContentType> {
  const definition = checkContentType(request, call.repository.limits);
  const { collection, references } = definition;
  for (const { target } of references)
    if (!target.isVersioned) requirePath(call.caller, target.text, "referring to a collection");
  await call.repository.writeWithStore(call.context, async ({ entries }) => {
    // An application may define its types at every start, so unchanged rules must cost no scan.
    if (!(await defineVersioned(entries.store, definition, request))) return;
    await clearVersions(entries.store, collection);
    await asConflict(collection, "stored items break the content type", () =>
      entries.settleAll(() => itemsUnder(entries.store, collection.label)),
    );
  });
  return toContentType(definition);
}

export async function deleteContentType(call: ContentCall, { prefix, etag }: DeleteContentTypeRequest): Promise<void> {
  const collection = Path.versioned(checkPrefix(prefix, "prefix"));
  await call.repository.writeWithStore(call.context, async ({ entries }) => {
    await removeDefinition(entries.store, collection, etag);
    await clearVersions(entries.store, collection);
    await asConflict(collection, "other entries refer to those of the content type", () =>
      entries.refuseReferrers(collection),
    );
  });
}

async function asConflict({ label }: Path, problem: string, check: () => Promise<void>): Promise<void> {
  try {
    await check();
  } catch (error) {
    if (!(error instanceof PlinthError) || !error.violations.length) throw error;
    const { message, metadata, violations } = error;
    throw new PlinthError(
      "DEFINITION_CONFLICT",
      `${problem} ${quote(label)}: ${message}`,
      { ...metadata, path: label },
      { violations },
    );
  }
}

export async function getContentType({ repository, siteId }: ContentCall, prefix: string): Promise<ContentType> {
  const collection = Path.versioned(checkPrefix(prefix, "prefix"));
  const definition = (await repository.store.snapshots.currentCatalog(siteId)).get(collection);
  if (!definition) throw notFound("content type", prefix);
  return toContentType(definition);
}

export async function listContentTypes(
  { repository, siteId }: ContentCall,
  request: ListContentTypesRequest,
): Promise<ListContentTypesResponse> {
  const compare = (a: string, b: string) => Buffer.compare(Buffer.from(a), Buffer.from(b));
  const { rows, nextPageToken } = await repository.pager.page(request, {
    boundTo: ["content types", siteId],
    async fetch(after: string = "", count) {
      const { versioned } = await repository.store.snapshots.currentCatalog(siteId);
      return versioned
        .filter(({ collection }) => compare(collection.label, after) > 0)
        .sort((a, b) => compare(a.collection.label, b.collection.label))
        .slice(0, count)
        .map(toContentType);
    },
    cursor: ({ prefix }) => prefix,
    countFitting,
  });
  return { types: rows, nextPageToken };
}
