// Search now folds punctuation and invisible characters, text is in alphabetical order by default, and Content takes its
// words from what a reader sees. ObjectStore and Content build the stored terms again.
export const searchTerms = `
  insert into pending_rebuilds (site_id, name)
  select site_id, 'search terms' from store_state
  union select site_id, 'content words' from content_items;
`;
