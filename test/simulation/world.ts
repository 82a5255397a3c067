import { Random } from "../../sources/sample/random.js";

const microtasksDone = () => new Promise(setImmediate);

/** The manual clock, and the one source of chance. One event runs at a time, with all that follows from it. */
export class World {
  now = 0;
  readonly random: Random;
  /** While it is false, the network is quick and loses nothing. */
  isHostile = true;
  /** Latest first. */
  private readonly events = [];

  constructor(
    seed: number,
    private readonly onTrace?: (line: string) => void,
  ) {
    this.random = new Random(seed);
  }

  /** `what` may be a function, so that a line that nobody reads is not made. */
  trace(who: string, what) {
    this.onTrace?.(`${String(this.now).padStart(6)}  ${who.padEnd(13)} ${what.call ? what() : what}`);
  }

  after(ms: number, run: () => void) {
    const event = { at: this.now + ms, run };
    let index = this.events.length;
    while (index > 0 && this.events[index - 1].at <= event.at) index--;
    this.events.splice(index, 0, event);
  }

  strikes(chance: number) {
    return this.isHostile && this.random.chance(chance);
  }

  latency() {
    return this.strikes(0.01) ? this.random.below(1500) : this.random.below(8);
  }

  /** False if it is not met within `ms` of simulated time. */
  async runUntil(isMet: () => boolean, ms: number) {
    const deadline = this.now + ms;
    for (await microtasksDone(); !isMet(); await microtasksDone()) {
      if (!(this.events.at(-1)?.at <= deadline)) return false;
      const { at, run } = this.events.pop();
      this.now = at;
      run();
    }
    return true;
  }

  async runFor(ms: number) {
    await this.runUntil(() => false, ms);
  }
}
