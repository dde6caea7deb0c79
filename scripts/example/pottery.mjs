// Makes up the shop's products, and draws an image of each.
const SIDE = 1000;

/** Each shape stands at y = 780 on a square of 1,000 pixels. `handle` is a line, and `rim` is the opening's x, y and radius. */
const KINDS = {
  mug: {
    cents: 1800,
    body: "M300 360H660V730Q660 780 600 780H360Q300 780 300 730Z",
    handle: "M650 440C820 420 820 680 650 670",
    rim: [480, 360, 180],
  },
  bowl: { cents: 2400, body: "M190 480H810Q790 700 610 752V780H390V752Q210 700 190 480Z", rim: [500, 480, 310] },
  vase: {
    cents: 4200,
    body: "M430 210H570Q545 340 600 410C760 570 680 780 590 780H410C320 780 240 570 400 410Q455 340 430 210Z",
    rim: [500, 210, 70],
  },
  jug: {
    cents: 3600,
    body: "M300 250L365 262H585Q570 380 630 500Q700 760 590 780H360Q250 760 320 500Q375 360 300 250Z",
    handle: "M580 340C800 310 800 580 645 620",
    rim: [470, 262, 115],
  },
  teapot: {
    cents: 5800,
    body: "M400 400H600C760 450 780 730 620 780H380Q300 750 280 690C190 660 200 520 130 450L185 440Q240 520 275 550Q300 430 400 400ZM465 400C440 320 560 320 535 400Z",
    handle: "M680 490C890 420 890 700 700 690",
  },
  beaker: { cents: 1400, body: "M330 380H670L620 755Q616 780 590 780H410Q384 780 380 755Z", rim: [500, 380, 170] },
};

/** Each glaze has a light, a full and a dark tone, and the color of the wall behind it. */
const GLAZES = {
  amber: ["#f2c56b", "#d8952b", "#8c5712", "#f3e9d6"],
  celadon: ["#c3dcc8", "#86b096", "#4b735d", "#eef0e6"],
  cobalt: ["#7d9fd8", "#33599f", "#182d59", "#e6e9ef"],
  plum: ["#b4829f", "#7b4164", "#43203a", "#f0e6e8"],
  rust: ["#e59b72", "#b9562b", "#6e2d13", "#f4e6dc"],
  slate: ["#98a0a6", "#59636b", "#2b3136", "#eae8e4"],
};

const oval = (x, y, across, down) => ({ commands: `M${x - across} ${y}a${across} ${down} 0 1 0 0 -0.1Z` });
const stops = (...colors) => colors.map((color, index) => ({ offset: index / (colors.length - 1), color }));

function draw(plinth, { body, handle, rim }, [light, full, dark, wall]) {
  const paint = {
    gradient: { start: { x: 180, y: 0 }, end: { x: 820, y: 0 }, stops: stops(dark, light, full, full, dark) },
  };
  let picture = plinth
    .picture({ blank: { width: SIDE, height: SIDE, channels: 3, color: wall } })
    .draw({ box: { top: 690 }, paint: { color: dark, opacity: 0.1 } })
    .draw({ path: oval(515, 768, 230, 26), paint: { color: "black", opacity: 0.35 } })
    .blur({ sigma: 12 });
  if (handle)
    picture = picture.draw({
      path: { commands: handle },
      outline: true,
      lineWidth: 44,
      lineCap: "LINE_CAP_ROUND",
      paint,
    });
  picture = picture.draw({ path: { commands: body }, paint });
  if (!rim) return picture;
  const [x, y, radius] = rim;
  return picture
    .draw({ path: oval(x, y, radius, radius / 6), paint: light })
    .draw({ path: oval(x, y, radius - 12, radius / 6 - 5), paint: dark });
}

export const pottery = (plinth) =>
  Object.entries(KINDS).flatMap(([kind, shape]) =>
    Object.entries(GLAZES).map(([glaze, tones], index) => ({
      id: `${glaze}-${kind}`,
      kind,
      glaze,
      name: `${glaze[0].toUpperCase()}${glaze.slice(1)} ${kind}`,
      description: `A stoneware ${kind}, thrown on the wheel and dipped in our ${glaze} glaze. It can go in the dishwasher.`,
      cents: shape.cents + 100 * index,
      picture: draw(plinth, shape, tones).output("jpeg", { quality: 92 }),
    })),
  );
