export const contentTypes = `
  -- A versioned collection's old versions keep their old field names, so its definition keeps all its renames.
  alter table definitions add renames jsonb not null default '[]';

  -- A volatile function takes a snapshot of its own, so a statement that has waited for a lock sees what came meanwhile.
  create function has_versioned_collections(site integer) returns boolean volatile language plpgsql as $$
  begin
    return exists (select from definitions where site_id = site and key < '/ ');
  end $$;
`;
