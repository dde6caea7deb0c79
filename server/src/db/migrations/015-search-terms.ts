export const searchTerms = ``;
