export const passkeys = "select";
