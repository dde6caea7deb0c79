export const spools = `
  select 1;
`;
