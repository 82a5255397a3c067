import { randomBytes } from "node:crypto";
import { inject } from "vitest";
import { STACK_PROGRAMS } from "./missing-programs.js";
import { describeWith } from "./programs.js";

export { type PrivateBroker, startPrivateBroker } from "./private-broker.js";

/** A suite for a `*.broker.test.ts` file, which runs against real Kafka and a real registry. */
export const describeBroker = (name: string, fn: () => void) => describeWith(STACK_PROGRAMS, name, fn);

/** The stack that all broker tests share. */
export function testStack() {
  const stack = inject("stack");
  if (!stack)
    throw new Error("There is no test stack: use describeBroker, in a file named *.broker.test.ts.");
  return stack;
}

/** A topic or job name that no other test, and no earlier run, has used. */
export const uniqueName = (prefix: string) => `${prefix}-${randomBytes(5).toString("hex")}`;
