export const keyPaths = `
  -- The collections and subtrees that the key's object scopes reach. If there are none, they reach all.
  alter table api_keys add paths text[] not null default '{}';
`;
