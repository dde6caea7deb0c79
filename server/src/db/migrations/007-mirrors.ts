export const mirrors = `
  select 1;
`;
