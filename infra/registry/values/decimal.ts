/** The text of a number that is stored as big-endian two's complement, with `scale` digits after its point. */
export function decimalText(bytes: Uint8Array, scale: number): string {
  if (bytes.length > 64 || !(scale >= 0 && scale <= 160)) throw new Error("a decimal has too many digits");
  const unscaled = BigInt.asIntN(8 * bytes.length, BigInt(`0x0${Buffer.from(bytes).toString("hex")}`));
  const digits = String(unscaled < 0n ? -unscaled : unscaled).padStart(scale + 1, "0");
  const point = digits.length - scale;
  return `${unscaled < 0n ? "-" : ""}${digits.slice(0, point)}${scale > 0 ? "." : ""}${digits.slice(point)}`;
}

/** A number where that is exact. */
export function narrowed(whole: bigint): number | bigint {
  return Number.isSafeInteger(Number(whole)) ? Number(whole) : whole;
}
