const LONGEST_PAUSE_MS = 60_000;

/** Passes on each change of a value: at once at first, and less often the longer that it goes on changing. */
export class Throttle {
  private passed: unknown;
  passedAt: number = -Infinity;
  private changingSince: number = -Infinity;

  isDue(value: unknown, now: number, isUrgent: boolean): boolean {
    if (value === this.passed) return false;
    if (now - this.passedAt > 2 * LONGEST_PAUSE_MS) this.changingSince = now;
    const pause = Math.min((this.passedAt - this.changingSince) / 4, LONGEST_PAUSE_MS);
    if (now - this.passedAt < pause && !isUrgent) return false;
    [this.passed, this.passedAt] = [value, now];
    return true;
  }
}
