export const keyMakers = ``;
