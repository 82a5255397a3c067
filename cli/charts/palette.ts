/** For things with no order. Each shows on both a light and a dark ground. */
export const PALETTE: readonly string[] = [
  "#4c6ef5",
  "#f0883e",
  "#12a594",
  "#e5548a",
  "#9466e8",
  "#d4a514",
  "#2fa4de",
  "#6aa83c",
  "#e0524d",
  "#8591a8",
];

const RAMP: readonly string[] = ["#8fb8e8", "#5b84ea", "#7a5fd8", "#b650c0", "#e5508a", "#f47548", "#f2ab27"];

/** Up to seven colours for things with an order, from cool to warm. */
export function rampOf(steps: number): string[] {
  const stride = steps === 1 ? 0 : (RAMP.length - 1) / (steps - 1);
  return Array.from({ length: steps }, (_, step) => RAMP[steps === 1 ? 1 : Math.round(step * stride)]);
}
