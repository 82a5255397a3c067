import type { TimeZone } from "../../schemas/data/time-zone.js";
import { startOfDay } from "./written-date.js";

const PLAIN_ISO =
  /^[12]\d{3}-(?:0[1-9]|1[0-2])-(?:0[1-9]|[12]\d|3[01])[T ](?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d(?:\.\d{3,9})?(?:Z|\+00:00)?$/;
const ZERO = 48;

/** Epoch milliseconds from the commonest spelling, quickly. NaN for any other, which must go the long way. */
export function readIsoInstant(text: string, zone: TimeZone): number {
  if (!PLAIN_ISO.test(text)) return Number.NaN;
  const year = digitsIn(text, 0, 4);
  const month = digitsIn(text, 5, 7);
  const day = digitsIn(text, 8, 10);
  const seconds = 3600 * digitsIn(text, 11, 13) + 60 * digitsIn(text, 14, 16) + digitsIn(text, 17, 19);
  const midnight = day > 28 ? startOfDay(year, month, day) : Date.UTC(year, month - 1, day);
  const time = midnight + 1000 * seconds + (text[19] === "." ? digitsIn(text, 20, 23) : 0);
  return text.endsWith("Z") || text[text.length - 6] === "+" ? time : zone.instantAt(time);
}

function digitsIn(text: string, start: number, end: number): number {
  let number = 0;
  for (let at = start; at < end; at++) number = 10 * number + text.charCodeAt(at) - ZERO;
  return number;
}
