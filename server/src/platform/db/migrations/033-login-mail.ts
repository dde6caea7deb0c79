export const loginMail = "select";
