const noteChange = (rows: string, sign: string) => `
  insert into storage_changes (site_id, kind, bytes) select site_id, 'images', ${sign}sum(quota_bytes) from ${rows} group by site_id`;

// Release 0.1.0 read some files of these formats with the wrong colours, size or number of frames, and gave a large photo
// only one downscaled copy. ImageCache examines the marked images again.
export const outdatedImages = `
  alter table images add is_outdated boolean not null default false;
  update images set is_outdated = true
  where tags ~ '^\\{"i_format":"(avif|heic|png|ico|cur|svg)"' or (site_id, id) in (select site_id, image_id from image_reductions);
  create index outdated_images on images (number) where is_outdated;

  -- quota_bytes is what a copy counts against its site's quota. Rows are never updated.
  delete from image_reductions;
  alter table image_reductions add width integer not null, add quota_bytes bigint not null,
    drop constraint image_reductions_pkey, add primary key (site_id, image_id, width);

  create function count_stored_image_reductions() returns trigger language plpgsql as $$
  begin
    if tg_op = 'INSERT' then ${noteChange("added", "+")};
    else ${noteChange("removed", "-")};
    end if;
    return null;
  end $$;
  create trigger count_inserted after insert on image_reductions referencing new table as added
    execute function count_stored_image_reductions();
  create trigger count_removed after delete on image_reductions referencing old table as removed
    execute function count_stored_image_reductions();

  -- A site with a copy has an image, so the first step has given it a row of storage_usage.
  alter function recount_storage() rename to recount_storage_without_image_reductions;
  create function recount_storage() returns void language sql as $$
    select recount_storage_without_image_reductions();
    update storage_usage u set images = images + stored.bytes
    from (select site_id, sum(quota_bytes) as bytes from image_reductions group by site_id) stored
    where u.site_id = stored.site_id;
  $$;
`;
