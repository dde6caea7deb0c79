import type { Authenticator } from "../../api/caller.js";
import type { Assets } from "../assets/index.js";
import type { ServiceHost } from "../host.js";
import type { Field, Path, Store, WriteSession } from "../object-store/index.js";
import type { Delivery } from "./delivery/index.js";
import type { Intake } from "./originals/intake.js";

/** The other services that ImageCache uses. */
export interface Dependencies {
  assets: Assets;
  sites: { authenticator: Authenticator };
  store: Store;
  userTypes: { during(session: WriteSession): Promise<Map<string, UserFields>> };
}

/** The fields in which a user type stores its login names and its email address. */
interface UserFields {
  collection: Path;
  nameFields: { source: Path; field: Field }[];
  settings: { emailField: string };
}

/** The service host, with the parts that ImageCache's handlers, grabs, mirrors and spools share. */
export interface ImageCacheHost extends ServiceHost, Dependencies, Delivery {
  intake: Intake;
}
