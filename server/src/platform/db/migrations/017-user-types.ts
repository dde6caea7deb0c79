export const userTypes = `
  -- These let a deleted user's values be found and erased. A path is cut as its key is, to fit the index.
  create index changes_by_path on changes (site_id, left(path, 400)) where fields is not null;
  -- tree_keys has the keys of the objects whose fields the result holds, and of all objects above them.
  -- The results that are stored already get the key '', which stands for any.
  alter table write_requests add tree_keys text[] not null default array[''];
  create index write_requests_by_tree on write_requests using gin (tree_keys) with (gin_pending_list_limit = 256);

  -- Both forms of an international domain are now one login name, and deleted users' values are erased.
  insert into pending_rebuilds (site_id, name) select site_id, 'users' from store_state;
`;
