import { oneOf, paint, shape, sheet, source, step } from "./sheet.mjs";

const TILE = { width: 160, height: 110, columns: 5 };
const BLENDS = "NORMAL REPLACE MULTIPLY DISSOLVE ADD SUBTRACT DIFFERENCE LIGHTEN DARKEN HUE SATURATION VALUE COLOR";

const points = (...numbers) => numbers.flatMap((x, index) => (index % 2 ? [] : { x, y: numbers[index + 1] }));
const color = (color, more) => paint({ color }, more);
const empty = source({ blank: { width: TILE.width, height: TILE.height } });
const path = (commands, paint, more) => shape({ path: { commands } }, paint, more);

function gradient(line, colors, more) {
  const [start, end] = points(...line);
  const stops = colors.map((color, index) => ({ offset: index / (colors.length - 1), color }));
  return paint({ gradient: { start, end, stops, ...more } });
}

export async function draw(plinth) {
  async function render(from, steps) {
    const { image } = await plinth.imageOps.transform({ source: from, steps: steps.map(step) });
    return source({ data: image.data });
  }
  const scene = await render(empty, [
    shape({ box: {} }, gradient([0, 0, 0, 80], ["#4a78b0", "#e8c49a"])),
    shape({ arc: { center: { x: 112, y: 42 }, radius: 17 } }, color("#f6dc6c")),
    path("M0 82L38 38L62 66L80 52L124 92H0z", color("#5c5a80")),
    path("M0 88Q50 68 96 84T160 74V110H0z", gradient([0, 70, 0, 110], ["#6a9c58", "#35603c"])),
    path("M122 98V84l11-10l11 10v14z", color("#b8483c")),
  ]);
  const mark = await render(source({ blank: { width: 44, height: 20 } }), [
    shape({ box: { cornerRadius: 6 } }, color("#0008")),
    { label: { text: "mark", at: { x: 6, y: 15 }, style: { size: 13, color: "white" } } },
  ]);
  const on = (source, tiles) =>
    Object.fromEntries(Object.entries(tiles).map(([name, steps]) => [name, { source, steps: [steps].flat() }]));
  return {
    steps: await sheet(plinth, on(scene, steps(mark)), TILE),
    drawing: await sheet(plinth, { ...on(empty, shapes(mark)), ...on(scene, blends()) }, TILE),
  };
}

function steps(mark) {
  const rows = (...list) => list.map((values) => ({ values }));
  const bands = { values: Array.from({ length: 256 }, (_, level) => Math.round(level / 85) * 85) };
  return {
    "the source": [],
    "resize: cover": { resize: { width: 90, height: 90, fit: "FIT_COVER" } },
    crop: { crop: { left: 80, bottom: 70 } },
    rotate: { rotate: { degrees: 15 } },
    flip: { flip: { horizontal: true } },
    affine: { affine: { matrix: [1, 0, -0.4, 0.8] } },
    pad: { pad: { left: 10, top: 10, right: 10, bottom: 30, background: "ivory" } },
    round_corners: { roundCorners: { radius: 30 } },
    "round_corners, flatten": [{ roundCorners: { radius: 55 } }, { flatten: { background: "black" } }],
    "rotate, trim": [{ roundCorners: { radius: 55 } }, { rotate: { degrees: 30 } }, { trim: {} }],
    "convert: gray": { convert: { preset: "CHANNEL_PRESET_GRAY" } },
    "convert: matrix": { convert: { matrix: rows([0.39, 0.77, 0.19], [0.35, 0.69, 0.17], [0.27, 0.53, 0.13]) } },
    combine: { combine: { channelSources: [2, 1, 0].map((channelIndex) => ({ channelIndex })) } },
    map: { map: { rest: bands } },
    invert: { invert: {} },
    "adjust: brightness": { adjust: { brightness: 1.3 } },
    "adjust: contrast": { adjust: { contrast: 1.7 } },
    "adjust: saturation": { adjust: { saturation: 2 } },
    "adjust: gamma": { adjust: { gamma: 0.5 } },
    auto_levels: { autoLevels: { perChannel: true } },
    blur: { blur: { sigma: 3 } },
    sharpen: { sharpen: { sigma: 2, amount: 2 } },
    convolve: { convolve: { weights: [1, 0, 0, 0, 0, 0, 0, 0, 1] } },
    noise: { noise: { amount: 0.15 } },
    mosaic: { mosaic: { size: 10 } },
    "overlay: gravity": { overlay: { source: mark, gravity: "GRAVITY_BOTTOM_LEFT", left: 6, top: 6 } },
    "overlay: tile": { overlay: { source: mark, steps: [step({ rotate: { degrees: -25 } })], tile: true, tileGap: 6 } },
    "overlay: relative_width": { overlay: { source: mark, gravity: "GRAVITY_CENTER", relativeWidth: 0.6 } },
    draw: path("M20 25q8-10 14 0q6-10 14 0", color("black"), { outline: true, lineWidth: 2 }),
    label: { label: { text: "Evening", at: { x: 10, y: 26 }, style: { size: 20, weight: 700, color: "white" } } },
  };
}

function shapes(mark) {
  const ink = color("#24527a");
  const warm = ["#ffd166", "#ef476f", "#24527a"];
  const zigzag = { line: { points: points(20, 85, 55, 25, 100, 85, 140, 25) } };
  const star = { polygon: { rings: [{ points: points(80, 8, 110, 100, 32, 43, 128, 43, 50, 100) }] } };
  const whole = (paint) => shape({ box: {} }, paint);
  const around = (more) => whole(gradient([80, 55, 130, 55], warm, more));
  return {
    line: shape(zigzag, ink),
    "round caps and joins": shape(zigzag, ink, {
      lineWidth: 14,
      lineCap: "LINE_CAP_ROUND",
      lineJoin: "LINE_JOIN_ROUND",
    }),
    dashes: shape(zigzag, ink, { lineWidth: 4, dashes: [12, 5, 3, 5] }),
    box: shape({ box: { left: 20, top: 15, right: 140, bottom: 95, cornerRadius: 20 } }, ink, {
      outline: true,
      lineWidth: 6,
    }),
    arc: shape({ arc: { radius: 45, startDegrees: 35, endDegrees: 325 } }, ink),
    polygon: shape(star, ink),
    "outline, flood": [
      shape(star, ink, { outline: true, antialias: false }),
      shape({ flood: { seed: { x: 80, y: 60 } } }, color(warm[1])),
    ],
    path: path("M80 98C10 55 45 -5 80 35C115 -5 150 55 80 98z", color(warm[1])),
    hatch: whole(
      paint({ hatch: { pattern: oneOf({ name: "scalesdown" }), foreground: warm[2], background: warm[0] } }),
    ),
    "picture fill": shape({ arc: { radius: 52 } }, paint({ image: mark })),
    gradient: whole(gradient([0, 0, 160, 110], warm)),
    radial: around({ radial: true }),
    conical: around({ shape: "GRADIENT_SHAPE_CONICAL" }),
    revolution: around({ shape: "GRADIENT_SHAPE_REVOLUTION" }),
    "square, triangle repeat": around({ shape: "GRADIENT_SHAPE_SQUARE", repeat: "GRADIENT_REPEAT_TRIANGLE" }),
    "sawtooth repeat": around({ repeat: "GRADIENT_REPEAT_SAWTOOTH" }),
    "channels 0 and 3": shape({ arc: { radius: 45 } }, color("white", { channelIndexes: [0, 3] })),
  };
}

function blends() {
  const disc = (name) => shape({ arc: { radius: 45 } }, color("#e0307ac0", { blend: `BLEND_${name}` }));
  return Object.fromEntries(BLENDS.split(" ").map((name) => [`blend: ${name.toLowerCase()}`, disc(name)]));
}
