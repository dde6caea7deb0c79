import type { NextConfig } from "next";

// These turn off Next's telemetry, and the check for upgrades that it makes online at each build.
process.env.NEXT_TELEMETRY_DISABLED = "1";
export default { experimental: { agentUpgrade: false } } satisfies NextConfig;
