import { filter, type OperatorFunction } from "rxjs";

/** Takes the values that pass `isTaken` out of the chain, and hands them to `take`. */
export function divert<Value, Taken extends Value>(
  isTaken: (value: Value) => value is Taken,
  take: (value: Taken) => void,
): OperatorFunction<Value, Exclude<Value, Taken>> {
  return filter((value): value is Exclude<Value, Taken> => {
    if (!isTaken(value)) return true;
    take(value);
    return false;
  });
}
