/** A consumer group as its coordinator sees it. Members hear of each rebalance late, and each at its own time. */
export class Group {
  readonly commits = new Map();
  members = [];
  private generation = 0;
  private owners = [];
  private commitsToLose = 0;

  constructor(
    private readonly world,
    private readonly name: string,
    /** Those of its topic, which may gain some. */
    private readonly partitions: unknown[],
  ) {}

  /** The membership port. */
  join(actor, { sessionTimeoutMs, onAssigned }) {
    const { world } = this;
    const member = { actor, onAssigned, generation: -1, isClosed: false, spell: 0 };
    const enter = () => actor.call("join", () => member.isClosed || this.add(member));
    actor.watchers.push(() => {
      const spell = ++member.spell;
      if (actor.state === "running") actor.later(world.random.below(1500), enter);
      else world.after(sessionTimeoutMs, () => member.spell === spell && this.remove(member));
    });
    enter();
    return {
      ended: new Promise(() => {}),
      commit: (commits) => {
        const { generation } = member;
        return actor.call("commit", () => this.commit(member, generation, commits));
      },
      rebalance: () => actor.call("join", () => this.rebalance()),
      close: async () => {
        member.isClosed = true;
        await actor.call("leave", () => this.remove(member));
      },
    };
  }

  rebalance(isSticky = true) {
    const { world, members } = this;
    const generation = ++this.generation;
    const most = Math.ceil(this.partitions.length / members.length);
    const owners = [];
    const hasRoom = (member) => owners.filter((owner) => owner === member).length < most;
    for (let partition = 0; partition < this.partitions.length; partition++) {
      const last = this.owners[partition];
      const stays = isSticky && members.includes(last) && hasRoom(last);
      owners.push(stays ? last : world.random.pick(members.filter(hasRoom)));
    }
    this.owners = owners;
    world.trace(
      this.name,
      () => `deals to ${owners.map((owner) => owner?.actor.name ?? "nobody").join(", ")}`,
    );
    for (const member of members) {
      const own = [...owners.keys()].filter((partition) => owners[partition] === member);
      member.actor.later(world.random.below(250), () => {
        if (member.isClosed || generation < member.generation) return;
        member.generation = generation;
        member.onAssigned(own);
      });
    }
  }

  loseCommits(count: number) {
    this.commitsToLose = count;
  }

  /** What Kafka does to a group that has been empty for a week. */
  expire() {
    if (this.members.length > 0) return;
    this.commits.clear();
    this.world.trace(this.name, "forgets its commits");
  }

  private add(member) {
    if (this.members.includes(member)) return;
    this.members.push(member);
    this.rebalance();
    // It may have died or frozen while its request was on the way.
    if (member.actor.state !== "running") this.world.after(500, () => this.dropIfSilent(member));
  }

  private dropIfSilent(member) {
    if (member.actor.state !== "running") this.remove(member);
  }

  private remove(member) {
    if (!this.members.includes(member)) return;
    this.members = this.members.filter((other) => other !== member);
    this.rebalance();
  }

  private commit(member, generation, commits) {
    const { world } = this;
    if (generation !== this.generation || !this.members.includes(member)) return false;
    if (this.commitsToLose > 0 && world.isHostile) {
      member.actor.trace(`loses a commit to ${this.name}, and is not told`);
      this.commitsToLose--;
      return true;
    }
    if (world.strikes(0.05)) return false;
    for (const [partition, commit] of commits) {
      this.commits.set(partition, commit);
      member.actor.trace(() => `commits ${this.name}/${partition} at ${commit.offset} ${commit.metadata}`);
    }
    // It is stored, but the reply is lost.
    return !world.strikes(0.05);
  }
}
