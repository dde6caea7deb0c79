/** These are the x and y of white, red, green and blue, in the order of a PNG's cHRM chunk. */
export type Chromaticities = readonly number[];

type Vector = [number, number, number];
/** A matrix is a list of rows. */
export type Matrix3 = [Vector, Vector, Vector];

const [D65, ILLUMINANT_C] = [
  [0.3127, 0.329],
  [0.31, 0.316],
];
const P3 = [0.68, 0.32, 0.265, 0.69, 0.15, 0.06];
const SMPTE_C = [...D65, 0.63, 0.34, 0.31, 0.595, 0.155, 0.07];
export const SRGB = [...D65, 0.64, 0.33, 0.3, 0.6, 0.15, 0.06];
export const BT2020 = [...D65, 0.708, 0.292, 0.17, 0.797, 0.131, 0.046];

/** These are the colour primaries of ITU-T H.273, by their code. */
export const PRIMARIES: Record<number, Chromaticities> = {
  1: SRGB,
  4: [...ILLUMINANT_C, 0.67, 0.33, 0.21, 0.71, 0.14, 0.08],
  5: [...D65, 0.64, 0.33, 0.29, 0.6, 0.15, 0.06],
  6: SMPTE_C,
  7: SMPTE_C,
  8: [...ILLUMINANT_C, 0.681, 0.319, 0.243, 0.692, 0.145, 0.049],
  9: BT2020,
  10: [1 / 3, 1 / 3, 1, 0, 0, 1, 0, 0],
  11: [0.314, 0.351, ...P3],
  12: [...D65, ...P3],
  22: [...D65, 0.63, 0.34, 0.295, 0.605, 0.155, 0.077],
};

/** This takes XYZ to the cone responses in which the Bradford method scales one white to another. */
const BRADFORD: Matrix3 = [
  [0.8951, 0.2664, -0.1614],
  [-0.7502, 1.7135, 0.0367],
  [0.0389, -0.0685, 1.0296],
];

const three = <Item>(item: (index: 0 | 1 | 2) => Item): [Item, Item, Item] => [item(0), item(1), item(2)];
const dot = (a: Vector, b: Vector) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
const cross = ([a, b, c]: Vector, [d, e, f]: Vector): Vector => [b * f - c * e, c * d - a * f, a * e - b * d];
const transpose = (matrix: Matrix3): Matrix3 => three((row) => three((column) => matrix[column][row]));
const apply = (matrix: Matrix3, vector: Vector): Vector => three((row) => dot(matrix[row], vector));
const multiply = (a: Matrix3, b: Matrix3): Matrix3 => three((row) => apply(transpose(b), a[row]));

function invert([a, b, c]: Matrix3): Matrix3 {
  const adjugate = transpose([cross(b, c), cross(c, a), cross(a, b)]);
  const determinant = dot(a, cross(b, c));
  return three((row) => three((column) => adjugate[row][column] / determinant));
}

/** Takes linear RGB to cone responses, which are scaled so that white gives 1 in each. */
function toCones(chromaticities: Chromaticities): Matrix3 {
  function cones(index: number): Vector {
    const [x = 0, y = 0] = chromaticities.slice(2 * index);
    return apply(BRADFORD, [x, y, 1 - x - y]);
  }
  const white = cones(0);
  const unscaled = transpose(three((color) => cones(color + 1)));
  const amounts = apply(invert(unscaled), white);
  return three((cone) => three((color) => (unscaled[cone][color] * amounts[color]) / white[cone]));
}

/** Converts linear RGB between primaries, and keeps white white. Primaries that span no area give NaN. */
export const gamutMatrix = (from: Chromaticities, to: Chromaticities): Matrix3 =>
  multiply(invert(toCones(to)), toCones(from));
