export const userTypes = ``;
