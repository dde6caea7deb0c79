export const oneOf = (given) => Object.entries(given).map(([$case, value]) => ({ $case, value }))[0];
export const step = (given) => ({ kind: oneOf(given) });
export const source = (given) => ({ kind: oneOf(given) });
export const paint = (given, more = {}) => ({ kind: oneOf(given), ...more });
export const shape = (given, paint, more = {}) => ({ draw: { shape: oneOf(given), paint, ...more } });

const MARGIN = 12;
const CAPTION = 26;

/** Lays out tiles, each `{ source, steps }` by its caption, on a checkerboard that shows their transparency. */
export async function sheet(plinth, tiles, { width, height, columns }) {
  const checks = paint({ hatch: { pattern: oneOf({ name: "check4x4" }), foreground: "#e4e4e4" } });
  const steps = Object.entries(tiles).flatMap(([text, tile], index) => {
    const left = MARGIN + (index % columns) * (width + MARGIN);
    const top = MARGIN + Math.floor(index / columns) * (height + CAPTION + MARGIN);
    const fit = { resize: { width, height, fit: "FIT_PAD", noEnlarge: true } };
    const at = { x: left + width / 2, y: top + height + 18 };
    return [
      shape({ box: { left, top, right: left + width, bottom: top + height } }, checks),
      { overlay: { source: tile.source, steps: [...(tile.steps ?? []), fit].map(step), left, top } },
      { label: { text, at, horizontal: "HORIZONTAL_ANCHOR_CENTER", style: { size: 13, color: "#333" } } },
    ];
  });
  const rows = Math.ceil(Object.keys(tiles).length / columns);
  const size = { width: MARGIN + columns * (width + MARGIN), height: MARGIN + rows * (height + CAPTION + MARGIN) };
  const { image } = await plinth.imageOps.transform({
    source: source({ blank: { ...size, channels: 3, color: "white" } }),
    steps: steps.map(step),
    output: { format: "IMAGE_FORMAT_WEBP", lossless: true, effort: 9 },
  });
  return image.data;
}
