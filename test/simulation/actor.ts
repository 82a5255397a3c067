import type { World } from "./world.js";

/** A simulated process. Its code is the real one, and goes on only when a port lets it. */
export class Actor {
  state: "running" | "frozen" | "dead" = "running";
  /** Told when it stops responding, and when it wakes. */
  readonly watchers = [];
  private parked = [];
  private trap = null;

  constructor(
    readonly world: World,
    readonly name: string,
  ) {}

  trace(what) {
    this.world.trace(this.name, what);
  }

  /** Runs `step` now, when the process wakes, or never. */
  do(step: () => void) {
    if (this.state === "running") step();
    else if (this.state === "frozen") this.parked.push(step);
  }

  later(ms: number, step: () => void) {
    this.world.after(ms, () => this.do(step));
  }

  /** Springs just before the process's next effect but `effects`, or its next that `matches`. */
  setTrap(effects: number, matches: (what: string) => boolean, spring: () => void) {
    this.trap = { effects, matches, spring };
  }

  /** A request to the cluster. Once it has left, it arrives even if the process dies. */
  call(what: string, serve) {
    const { world, trap } = this;
    if (trap !== null && world.isHostile && trap.matches(what) && trap.effects-- === 0) {
      this.trap = null;
      trap.spring();
    }
    return new Promise((resolve, reject) => {
      const arrive = () => {
        const outcome = new Promise((settle) => settle(serve()));
        const reply = () => this.later(world.latency(), () => outcome.then(resolve, reject));
        outcome.then(reply, reply);
      };
      this.do(() => world.after(world.latency(), arrive));
    });
  }

  kill() {
    this.become("dead");
    this.parked = [];
  }

  freeze(ms: number) {
    if (this.state !== "running") return;
    this.become("frozen");
    this.world.after(ms, () => {
      if (this.state !== "frozen") return;
      this.become("running");
      for (const step of this.parked.splice(0)) this.later(this.world.random.below(5), step);
    });
  }

  private become(state) {
    this.state = state;
    this.trace(`is ${state}`);
    for (const watcher of this.watchers) watcher();
  }
}
