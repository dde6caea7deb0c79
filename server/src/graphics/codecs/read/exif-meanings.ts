const UNITS = { 1: "none", 2: "inches", 3: "centimeters" };

/** These are the EXIF standard's descriptions of the values of its enumerated fields. */
const MEANINGS: Record<string, Record<number, string>> = {
  resolution_unit: UNITS,
  focal_plane_resolution_unit: UNITS,
  color_space: { 1: "sRGB", 65535: "Uncalibrated" },
  contrast: ["Normal", "Soft", "Hard"],
  sharpness: ["Normal", "Soft", "Hard"],
  saturation: ["Normal", "Low saturation", "High saturation"],
  custom_rendered: ["Normal process", "Custom process"],
  exposure_mode: ["Auto exposure", "Manual exposure", "Auto bracket"],
  exposure_program: [
    "Not defined",
    "Manual",
    "Normal program",
    "Aperture priority",
    "Shutter priority",
    "Creative program",
    "Action program",
    "Portrait mode",
    "Landscape mode",
  ],
  gain_control: ["None", "Low gain up", "High gain up", "Low gain down", "High gain down"],
  gps_differential: ["without differential correction", "Differential correction applied"],
  light_source: {
    0: "unknown",
    1: "Daylight",
    2: "Fluorescent",
    3: "Tungsten (incandescent light)",
    4: "Flash",
    9: "Fine weather",
    10: "Cloudy weather",
    11: "Shade",
    12: "Daylight fluorescent (D 5700 - 7100K)",
    13: "Day white fluorescent (N 4600 - 5400K)",
    14: "Cool white fluorescent (W 3900 - 4500K)",
    15: "White fluorescent (WW 3200 - 3700K)",
    17: "Standard light A",
    18: "Standard light B",
    19: "Standard light C",
    20: "D55",
    21: "D65",
    22: "D75",
    23: "D50",
    24: "ISO studio tungsten",
    255: "other light source",
  },
  metering_mode: {
    ...["unknown", "Average", "CenterWeightedAverage", "Spot", "MultiSpot", "Pattern", "Partial"],
    255: "other",
  },
  scene_capture_type: ["Standard", "Landscape", "Portrait", "Night scene"],
  sensing_method: {
    1: "Not defined",
    2: "One-chip color area sensor",
    3: "Two-chip color area sensor",
    4: "Three-chip color area sensor",
    5: "Color sequential area sensor",
    7: "Trilinear sensor",
    8: "Color sequential linear sensor",
  },
  subject_distance_range: ["unknown", "Macro", "Close view", "Distant view"],
  white_balance: ["Auto white balance", "Manual white balance"],
};

const PLAIN_FLASHES: Record<number, string> = {
  0: "Flash did not fire.",
  1: "Flash fired.",
  5: "Strobe return light not detected.",
  7: "Strobe return light detected.",
  32: "No flash function",
};

export function meaningOf(name: string, value: number): string | undefined {
  return name === "flash" ? flashMeaning(value) : MEANINGS[name]?.[value];
}

/** A value that is not in `PLAIN_FLASHES` is described by its bits. */
function flashMeaning(value: number): string | undefined {
  if (value in PLAIN_FLASHES || value & ~0x5f) return PLAIN_FLASHES[value];
  const mode = ["", "compulsory flash mode", "compulsory flash mode", "auto mode"][(value >> 3) & 3];
  const light = ["", "", "return light not detected", "return light detected"][(value >> 1) & 3];
  const redEye = value & 0x40 ? "red-eye reduction mode" : "";
  const rest = mode === "auto mode" ? [light, redEye] : [redEye, light];
  return [value & 1 ? "Flash fired" : "Flash did not fire", mode, ...rest].filter(Boolean).join(", ");
}
