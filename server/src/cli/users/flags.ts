import type { ImportFlags } from "../records/flags.js";

export interface UserFlags extends ImportFlags {
  userType: string;
  hashField?: string;
  disableBy?: string[];
  from?: string;
  join?: string;
  firebaseConfig?: string;
  emailVerified?: boolean;
}
