/** A schema registry that can be down, forget an id, or be emptied and give its ids out again. */
export class MemoryRegistry {
  private schemas = [];
  private downUntil = 0;
  private forgetsUntil = 0;

  constructor(private readonly world) {}

  goDown(ms) {
    this.downUntil = this.world.now + ms;
  }

  forget(ms) {
    this.forgetsUntil = this.world.now + ms;
  }

  empty() {
    this.schemas = [];
  }

  /** The port. Like the real one, it waits an outage out. */
  storeFor(actor) {
    const whenUp = (what, serve) =>
      actor.call(what, () =>
        new Promise((up) => this.world.after(Math.max(0, this.downUntil - this.world.now), up)).then(serve),
      );
    return {
      register: (_subject, schema) =>
        whenUp("register", () => this.schemas.indexOf(schema) + 1 || this.schemas.push(schema)),
      lookUp: (id) =>
        whenUp("look up", () => {
          const schema = this.world.now < this.forgetsUntil ? undefined : this.schemas[id - 1];
          return schema === undefined ? { kind: "unknown" } : { kind: "avro", schema, references: [] };
        }),
    };
  }
}
