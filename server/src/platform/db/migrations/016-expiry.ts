export const expiry = `
  -- Whether an object above the path, which is an object's or a collection's, has expired by the given time.
  -- A key is made as in services/object-store/paths.ts. It is asked for as an ordered range, which only the primary key can serve.
  create function lies_beneath_expired(site integer, inner_path text, moment timestamptz) returns boolean
  language plpgsql stable as $$
  declare
    parts text[] := string_to_array(inner_path, '/');
    ancestor text collate "C";
  begin
    for depth in 3 .. cardinality(parts) - 1 by 2 loop
      ancestor := array_to_string(parts[1:depth], '/');
      if length(ancestor) > 400 then
        ancestor := left(ancestor, 400) || left(encode(sha256(convert_to(ancestor, 'UTF8')), 'hex'), 32);
      end if;
      if (select expire_time from objects where site_id = site and key between ancestor and ancestor order by key limit 1) <= moment then
        return true;
      end if;
    end loop;
    return false;
  end $$;
`;
