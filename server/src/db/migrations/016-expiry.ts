export const expiry = ``;
