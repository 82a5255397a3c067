import { setFlagsFromString } from "node:v8";

// V8 refuses stored bytecode once a flag has changed, so this waits until the job's threads have loaded theirs.
const AFTER_START_MS = 2000;
/** The most that V8 would choose by itself. */
const GROWTH_PERCENT = 300;

/**
 * A job's heap is small, and the buffers that pass through count against it, so V8 would collect all of it several
 * times a second. The setting is the whole process's, which is why the library leaves it alone.
 */
export function collectLessOften(): void {
  setTimeout(() => setFlagsFromString(`--heap-growing-percent=${GROWTH_PERCENT}`), AFTER_START_MS).unref();
}
