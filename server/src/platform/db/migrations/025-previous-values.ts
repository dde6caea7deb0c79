// `previous` holds what the fields that a read rule tests were before the change (object-store/access/previous-values.ts).
// The index lets an erasure find the deletions that have such values.
export const previousValues = `
  alter table changes add previous jsonb;
  create index deletions_with_previous on changes (site_id, left(path, 400)) where fields is null and previous is not null;
`;
