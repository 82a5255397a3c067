const STRIDE = 3;

/** A number for each pair of a node and an item that has been asked about. Pairs are never removed. */
export class Extensions {
  /** Open addressing in threes: the node plus one, the item, and the number. */
  cells: Int32Array;
  size: number = 0;
  private shift: number;

  constructor(expected: number) {
    this.shift = Math.clz32(Math.max(expected, 255));
    this.cells = new Int32Array(STRIDE << (32 - this.shift));
  }

  /** Where in `cells` the pair's number is, until the next call. It begins as 0. */
  placeOf(node: number, item: number): number {
    const { cells } = this;
    let at = STRIDE * (Math.imul(Math.imul(node, 0x85ebca6b) + item, 0x9e3779b1) >>> this.shift);
    while (cells[at] !== 0) {
      if (cells[at] === node + 1 && cells[at + 1] === item) return at + 2;
      at += STRIDE;
      if (at === cells.length) at = 0;
    }
    if (2 * STRIDE * this.size > cells.length) return this.grow().placeOf(node, item);
    this.size++;
    cells[at] = node + 1;
    cells[at + 1] = item;
    return at + 2;
  }

  /** The pairs whose number is at least `least`, which must be above 0, as node and item in turn. */
  withAtLeast(least: number): number[] {
    const { cells } = this;
    const pairs: number[] = [];
    for (let at = 0; at < cells.length; at += STRIDE)
      if (cells[at + 2] >= least) pairs.push(cells[at] - 1, cells[at + 1]);
    return pairs;
  }

  private grow(): this {
    const old = this.cells;
    [this.cells, this.size] = [new Int32Array(2 * old.length), 0];
    this.shift--;
    for (let at = 0; at < old.length; at += STRIDE)
      if (old[at] !== 0) this.cells[this.placeOf(old[at] - 1, old[at + 1])] = old[at + 2];
    return this;
  }
}
