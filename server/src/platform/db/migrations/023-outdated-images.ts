// Release 0.1.0 read some files of these formats with the wrong colours, size or number of frames. ImageCache examines
// the marked images again, in the background. Until then, their results are made from the files and not from copies.
export const outdatedImages = `
  alter table images add is_outdated boolean not null default false;
  update images set is_outdated = true where tags ~ '^\\{"i_format":"(avif|heic|png|ico|cur|svg)"';
  create index outdated_images on images (number) where is_outdated;
  delete from image_reductions using images
  where is_outdated and images.site_id = image_reductions.site_id and id = image_id;
`;
