import { expect } from "vitest";
import { BasketflowError } from "../../schemas/errors.js";

/** The error that `work` ends in, which must be one of ours and one line long. */
export async function failureOf(work: Promise<unknown>) {
  const error = await work.then(
    () => null,
    (thrown) => thrown,
  );
  expect(error).toBeInstanceOf(BasketflowError);
  expect(error.message).not.toContain("\n");
  return error as BasketflowError;
}

export const saying = (code: string, words: RegExp) => ({ code, message: expect.stringMatching(words) });
