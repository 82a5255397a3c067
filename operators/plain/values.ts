import { idFrom } from "../../schemas/data/ids.js";
import { timeFrom } from "../../schemas/data/time.js";
import { BasketflowError } from "../../schemas/errors.js";

/** One item of one basket. */
export interface Row {
  readonly basket: string | number;
  readonly item: string | number;
  readonly label?: string | null;
  readonly time?: number | Date | null;
}

export interface Basket {
  readonly id?: string | number;
  readonly items: readonly (string | number)[];
  /** A name for each of `items`. */
  readonly labels?: readonly (string | null)[];
  readonly time?: number | Date | null;
}

/** A promise that every basket timed before `watermark` is complete. */
export interface Watermark {
  readonly watermark: number | Date;
}

export function isWatermark(value: unknown): value is Watermark {
  return typeof value === "object" && value !== null && "watermark" in value;
}

/** An id as the readers would spell it. */
export function idOf(value: unknown, what: string): string {
  const id = idFrom(value);
  if (id !== null) return id;
  throw new BasketflowError("BAD_INPUT", `${what} must be a string or a number, not ${String(value)}`);
}

export function timeOf(value: unknown): number | null {
  if (value === undefined || value === null) return null;
  const time = timeFrom(value);
  if (time !== null) return Math.floor(time);
  throw new BasketflowError("BAD_INPUT", `a time must be a number or a valid Date, not "${String(value)}"`);
}

export function timeOfWatermark({ watermark }: Watermark): number {
  if (watermark === Infinity || watermark === -Infinity) return watermark;
  return timeOf(watermark ?? Number.NaN) as number;
}
