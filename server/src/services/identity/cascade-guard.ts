// Housekeeping deletes expired objects with no caller, and a cascade can lead from one of them to a user. So arranging
// for that needs the same right as deleting the user.
import { quote } from "../../api/errors.js";
import { canonicalJson } from "../../lib/json/canonical.js";
import {
  linksReachedByExpiry,
  linksReachedFrom,
  Path,
  reachedValues,
  type SavedObject,
  type WriteSession,
} from "../object-store/index.js";
import { requireAdmin } from "./store-guard.js";
import type { ResolvedUserType } from "./user-type.js";

type Catalog = WriteSession["catalog"];

const cascades = (links: ReturnType<typeof linksReachedFrom>) =>
  links.filter(({ reference }) => reference.onDelete === "ON_DELETE_CASCADE");

/** Tells whether the objects of a collection are users, or lie above them. */
const holdsUsers = ({ collection }: ResolvedUserType, source: Path) =>
  source.overlaps(new Path(collection.parts.slice(0, source.parts.length)));

const leadsToUsers = (catalog: Catalog, userType: ResolvedUserType, source: Path) =>
  holdsUsers(userType, source) ||
  cascades(linksReachedFrom(catalog, [source])).some((link) => holdsUsers(userType, link.source));

/** Guards a stored object's expiry time, and its references that tie it to another object's. */
export function guardCascadingWrite(session: WriteSession, userType: ResolvedUserType, object: SavedObject): void {
  const { catalog } = session;
  const { path, stored, row, locate } = object;
  const links = cascades(linksReachedByExpiry(catalog));
  if (!stored || !links.length) return;
  const own = links.filter(({ source }) => source.covers(path.up)).map(({ declared }) => declared.field);
  const isSet = [...own, catalog.covering(path.up)?.expiryField].some((field) => {
    if (!field) return false;
    const before = reachedValues(stored.fields, field.names).flat();
    const isNew = (value: unknown) => value !== null && !before.includes(value);
    return reachedValues(row.fields, field.names).flat().some(isNew);
  });
  if (isSet && leadsToUsers(catalog, userType, path.up))
    requireAdmin(session, `letting ${quote(path.text)} expire, whose deletion can cascade to a user,`, locate);
}

export function guardCascadingDefinitions(session: WriteSession, userType: ResolvedUserType, catalog: Catalog): void {
  const chainsOf = (one: Catalog) => {
    const links = cascades(linksReachedByExpiry(one)).filter(({ source }) => leadsToUsers(one, userType, source));
    const expiring = one.all.filter(
      ({ expiryField, collection }) => expiryField && leadsToUsers(one, userType, collection),
    );
    return [
      ...links.map(({ source, declared, reference }) => [source.text, declared.field.id, reference.target.text]),
      ...expiring.map(({ collection, expiryField, fields }) => {
        const id = expiryField?.id ?? "";
        return [collection.text, id, fields.get(id)?.rules.defaultValue ?? null];
      }),
    ].map((chain) => canonicalJson(chain));
  };
  if (!linksReachedByExpiry(catalog).length) return;
  const before = chainsOf(session.catalog);
  if (chainsOf(catalog).some((chain) => !before.includes(chain)))
    requireAdmin(session, "letting an expiry cascade to users");
}
