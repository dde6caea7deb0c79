export const fontSubsets = `
  -- A family's weight and slant may have several files. coverage holds the ranges of a file's code points, and edition
  -- its PostScript name and revision. Both are null for a file from release 0.1.0, until another file joins it.
  alter table fonts add coverage bytea, add edition text,
    drop constraint fonts_pkey, add primary key (site_id, name, weight, italic, blob_id);
`;
