// What both entry points, index.ts and fetch.ts, export.
export { type CallOptions, Metadata, Status } from "nice-grpc-common";
export type { Clients } from "./clients.js";
export type { Plinth } from "./connect.js";
export { cacheSeconds, contentView, type ViewOptions, watchReleases } from "./content.js";
export { type CookieToSet, cookiesOf, cookiesToSet, type WebRequest, withCookies } from "./cookies.js";
export type { Entries } from "./entries/entries.js";
export type { EntriesOptions, EntryDoc, EntryPage, EntryReadOptions } from "./entries/types.js";
export { type FieldViolation, hasReason, PlinthError } from "./error.js";
export * from "./gen/plinth/v1/content.js";
export * from "./gen/plinth/v1/drawing.js";
export * from "./gen/plinth/v1/errors.js";
export * from "./gen/plinth/v1/identity.js";
export * from "./gen/plinth/v1/image_cache.js";
export * from "./gen/plinth/v1/image_files.js";
export * from "./gen/plinth/v1/image_filters.js";
export * from "./gen/plinth/v1/image_grabs.js";
export * from "./gen/plinth/v1/image_mirrors.js";
export * from "./gen/plinth/v1/image_ops.js";
export * from "./gen/plinth/v1/image_pages.js";
export * from "./gen/plinth/v1/image_reading.js";
export * from "./gen/plinth/v1/image_spools.js";
export * from "./gen/plinth/v1/image_steps.js";
export * from "./gen/plinth/v1/installation.js";
export * from "./gen/plinth/v1/login_methods.js";
export * from "./gen/plinth/v1/mail.js";
export * from "./gen/plinth/v1/object_store.js";
export * from "./gen/plinth/v1/page_objects.js";
export * from "./gen/plinth/v1/pages.js";
export * from "./gen/plinth/v1/sites.js";
export * from "./gen/plinth/v1/text_layout.js";
export type { ImageBuilder, SrcsetRequest } from "./images/builder.js";
export type { Drawing } from "./images/drawing.js";
export type { FormatName } from "./images/formats.js";
export type { ImageInput } from "./images/input.js";
export type { SrcsetResult } from "./images/srcsets.js";
export type { DeepPartial } from "./message.js";
export type { Visitor } from "./objects/acting.js";
export type { Collection, DocChange } from "./objects/collection.js";
export type { Choices } from "./objects/facets.js";
export type { FieldName } from "./objects/field-types.js";
export {
  allOf,
  anyOf,
  type Comparisons,
  expression,
  type FilterOn,
  type FilterValue,
  fieldPath,
  hasChild,
  not,
  where,
} from "./objects/filter.js";
export { splitHighlights, type TextPart } from "./objects/highlights.js";
export type { Query } from "./objects/query.js";
export type { CollectionOptions } from "./objects/reader.js";
export type { EntryRef, EntryTarget, Expanded, Ref, Target } from "./objects/reference-types.js";
export type { Doc, ResultPage as Page } from "./objects/results.js";
export { type PageHandlerOptions, type PageSettings, pageHandler } from "./pages/handler.js";
export { type PageText, type Printable, trusted } from "./pages/object-text.js";
export {
  type ObjectOptions,
  type PageObject,
  type PageObjects,
  renderWithObjects,
} from "./pages/objects.js";
export type { RunningPage } from "./pages/running-page.js";
export { type Options as PlinthCallOptions, paginate } from "./paginate.js";
export type { RetryOptions } from "./transport/connection.js";
export type { TlsOptions } from "./transport/transport.js";
export type { Credentials, MailProof, PasskeyLoginOptions, ProviderLoginOptions } from "./visit/logins.js";
export { redirectProviderPost } from "./visit/provider-post.js";
export type { DataChange } from "./visit/session.js";
export type { Visit, VisitOptions } from "./visit.js";
