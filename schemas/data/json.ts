const STRING_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]*/g;
const LONG_INTEGER = /^-?\d{16,}$/;

/** Thrown by a reader that meets a number which `JSON.parse` may have rounded. */
export class RoundedNumber extends Error {}

/**
 * What `read` makes of a JSON text. If it meets a rounded number, it is called again with the long integers as
 * text. To look for them beforehand would cost as much as parsing.
 */
export function readJson<T>(text: string, read: (value: unknown) => T): T {
  const value = JSON.parse(text);
  try {
    return read(value);
  } catch (error) {
    if (!(error instanceof RoundedNumber)) throw error;
  }
  return read(parseExactly(text));
}

function parseExactly(text: string): unknown {
  return JSON.parse(
    text.replace(STRING_OR_NUMBER, (token) => (LONG_INTEGER.test(token) ? `"${token}"` : token)),
  );
}
