// A tree is all that lies at and beneath a path or a pattern.
import { ANY_ID, Path } from "../paths.js";

const start = (path: Path, length: number) => new Path(path.parts.slice(0, length));

/** Tells whether everything at and beneath `path` lies in the tree. */
export const treeCovers = (tree: Path, path: Path): boolean => tree.covers(start(path, tree.parts.length));

/** Tells whether something can lie in both trees. */
export const treesOverlap = (one: Path, other: Path): boolean =>
  start(one, other.parts.length).overlaps(start(other, one.parts.length));

/** Tells whether the tree can hold an object of the collection. */
export const treeReaches = (tree: Path, collection: Path): boolean =>
  tree.parts.length <= collection.parts.length + 1 && treesOverlap(tree, collection);

/** Returns the tree that two overlapping trees have in common. */
export function commonTree(one: Path, other: Path): Path {
  const [long, short] = one.parts.length > other.parts.length ? [one, other] : [other, one];
  return new Path(long.parts.map((part, at) => (part === ANY_ID ? (short.parts[at] ?? part) : part)));
}
