export const keyMakers = `
  -- The key that made this one. It is null for a key that the root key made, and for all keys from before this column.
  alter table api_keys add maker_id text collate "C";
`;
