// SQL on stored images, for ImageCache's statements that must join them. The arguments are SQL expressions, never values.
// The results are text, so that prepared statements can hold them.

/**
 * Selects one image's `blob_id`, `summary`, `is_outdated` and `create_time`, and as `copies` the blob of each downscaled
 * copy by its width. The limit keeps the plan on the key.
 */
export const imageWithId = (siteId: string, id: string): string => `(
  select blob_id, summary, is_outdated, create_time,
    (select jsonb_object_agg(width, blob_id) from image_reductions r where r.site_id = i.site_id and r.image_id = i.id) as copies
  from images i where i.site_id = ${siteId} and i.id = ${id} limit 1
)`;

/** Locks images against deletion until the commit, and counts them. One that is being deleted is not counted. */
export const lockAndCountImages = (siteId: string, ids: string): string => `(
  select count(*) from (select from images where site_id = ${siteId} and id = any(${ids}) for key share skip locked) held
)`;
