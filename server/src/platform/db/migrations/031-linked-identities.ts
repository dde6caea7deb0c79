export const linkedIdentities = "select";
