/** The text of a number with `scale` digits after its point. Bytes hold it as big-endian two's complement. */
export function decimalText(stored: Uint8Array | bigint, scale: number): string {
  const isWhole = typeof stored === "bigint";
  if ((!isWhole && stored.length > 64) || !(scale >= 0 && scale <= 160))
    throw new Error("a decimal has too many digits");
  const unscaled = isWhole
    ? stored
    : BigInt.asIntN(8 * stored.length, BigInt(`0x0${Buffer.from(stored).toString("hex")}`));
  const digits = String(unscaled < 0n ? -unscaled : unscaled).padStart(scale + 1, "0");
  const point = digits.length - scale;
  return `${unscaled < 0n ? "-" : ""}${digits.slice(0, point)}${scale > 0 ? "." : ""}${digits.slice(point)}`;
}

/** A number where that is exact. */
export function narrowed(whole: bigint): number | bigint {
  return Number.isSafeInteger(Number(whole)) ? Number(whole) : whole;
}
