/**
 * A command that finds no broker at first contact fails at once, as it should. This keeps first contacts and
 * outages apart, so that no failure of a command ever has to be excused.
 */
export class Gate {
  private readonly passing = new Set<Promise<unknown>>();
  private closed: Promise<unknown> | null = null;

  async pass<T>(makeContact: () => Promise<T>) {
    while (this.closed) await this.closed;
    const contact = makeContact();
    this.passing.add(contact);
    return contact.finally(() => this.passing.delete(contact));
  }

  /** One caller at a time. */
  async closeFor(outage: () => Promise<void>) {
    const over = Promise.allSettled(this.passing).then(outage);
    this.closed = over.catch(() => {}).then(() => (this.closed = null));
    await over;
  }
}
