export const earlierDrafts = ``;
