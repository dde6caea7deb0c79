export const confirmations = ``;
