/** To mine a window from nothing takes at least this many of the trie's steps for each item in it. */
const STEPS_AN_ITEM = 2;
/** The share of that which may be spent on another try, while the trie is not in use. */
const SHARE_FOR_TRYING = 0.1;
/** No more is saved up than this many windows' worth, so that a turn to dense data is soon noticed. */
const MOST_WINDOWS = 64;
/** A few milliseconds, which let the trie start with a stream's first windows. */
const FREE_STEPS = 200_000;

/**
 * How much work the trie may do. It earns what mining each window from nothing would have cost, and is given up
 * when that is spent. The work is counted and not timed, so that every run makes the same choice.
 */
export class Allowance {
  private steps: number = FREE_STEPS;
  private stepsToTry: number = 0;
  private stepsAtTry: number = 0;
  private windowSteps: number = 0;

  earn(windowItems: number, isInUse: boolean): void {
    this.windowSteps = STEPS_AN_ITEM * windowItems;
    this.steps = Math.min(this.steps + (isInUse ? 1 : SHARE_FOR_TRYING) * this.windowSteps, this.most);
  }

  /** Each try waits for twice the means of the last. */
  mayTry(): boolean {
    if (this.steps < Math.min(Math.max(2 * this.windowSteps, this.stepsToTry), this.most)) return false;
    this.stepsAtTry = this.steps;
    return true;
  }

  /** False once it is overdrawn. */
  spend(steps: number): boolean {
    this.steps -= steps;
    return this.steps >= 0;
  }

  giveUp(): void {
    this.steps = Math.min(this.steps, 0);
    this.stepsToTry = 2 * this.stepsAtTry;
  }

  private get most(): number {
    return Math.max(FREE_STEPS, MOST_WINDOWS * this.windowSteps);
  }
}
