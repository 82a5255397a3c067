import { BasketflowError } from "../../schemas/errors.js";
import type { Subject } from "./protocol/refusal.js";

/** What kafkajs and our own requests add to their errors. */
export interface Fault extends Error, Subject {
  readonly type?: string;
  readonly code?: string | number;
  readonly retriable?: boolean;
  readonly broker?: string;
  readonly errors?: readonly unknown[];
  readonly partitions?: readonly { readonly error?: unknown }[];
}

const FINAL_FAULTS = ["KafkaJSSASLAuthenticationError", "KafkaJSServerDoesNotSupportApiKey"];

/** The error and all that it wraps, outermost first. */
export function faultsIn(error: unknown, found = new Set<Fault>()): Fault[] {
  if (error instanceof Error && !found.has(error)) {
    found.add(error);
    const { cause, errors = [], partitions = [] } = error as Fault;
    for (const inner of [cause, ...errors, ...partitions.map((each) => each.error)]) faultsIn(inner, found);
  }
  return [...found];
}

/** Whether waiting cannot help: our own errors, a refused login, or a refusal that Kafka calls final. */
export function isFinal(error: unknown): boolean {
  return faultsIn(error).some(
    (fault) =>
      fault instanceof BasketflowError ||
      FINAL_FAULTS.includes(fault.name) ||
      (fault.name === "KafkaJSProtocolError" && fault.retriable === false),
  );
}

/** Whether a client's call failed for want of a right, or of a login. */
export function isDenial(error: unknown): error is BasketflowError {
  return error instanceof BasketflowError && error.code === "AUTHENTICATION_FAILED";
}

export function isOfType(error: unknown, types: readonly string[]): boolean {
  return faultsIn(error).some(({ type = "" }) => types.includes(type));
}
