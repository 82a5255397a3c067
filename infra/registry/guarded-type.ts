import avsc, { type ForSchemaOptions, type Schema, type Type } from "avsc";

/** avsc's cursor, and the methods through which its types move it. */
interface Tap {
  readonly buf: Buffer;
  pos: number;
  readLong(): number;
  readString(): string;
  skipString(): void;
}

interface Reader {
  readonly itemsType: Reader;
  readonly valuesType: Reader;
  _read(tap: Tap): unknown;
  _skip(tap: Tap): void;
}

/** The number of entries in an array's or a map's next block, which cannot be more than the bytes left. */
function nextBlock(tap: Tap): number {
  const count = tap.readLong();
  if (count < 0) tap.readLong();
  if (count === 0 || Math.abs(count) <= tap.buf.length - tap.pos) return Math.abs(count);
  throw new Error("a list claims more entries than it has bytes");
}

function forEachEntry(tap: Tap, visit: () => void): void {
  for (let count = nextBlock(tap); count > 0; count = nextBlock(tap)) {
    const start = tap.pos;
    for (let n = 0; n < count; n++) visit();
    // Entries of no bytes, such as nulls, would let a short value ask for endless work.
    if (tap.pos - start < count) throw new Error("a list claims more entries than it has bytes");
  }
}

const GUARDS: Record<string, Partial<Reader> & ThisType<Reader>> = {
  array: {
    _read(tap: Tap): unknown[] {
      const items: unknown[] = [];
      forEachEntry(tap, () => items.push(this.itemsType._read(tap)));
      return items;
    },
    _skip(tap: Tap): void {
      forEachEntry(tap, () => this.itemsType._skip(tap));
    },
  },
  map: {
    _read(tap: Tap): object {
      const entries: [string, unknown][] = [];
      forEachEntry(tap, () => entries.push([tap.readString(), this.valuesType._read(tap)]));
      return Object.fromEntries(entries);
    },
    _skip(tap: Tap): void {
      forEachEntry(tap, () => {
        tap.skipString();
        this.valuesType._skip(tap);
      });
    },
  },
  int: {
    _read(tap: Tap): number {
      const value = tap.readLong();
      if ((value | 0) !== value) throw new Error("an int is out of range");
      return value;
    },
  },
};

/** avsc believes any length it reads, so five bytes can ask it for gigabytes. This type does not. */
export function guardedType(schema: Schema): Type {
  const seen = new WeakSet<object>();
  return avsc.Type.forSchema(schema, {
    typeHook(part: Schema, options: ForSchemaOptions): Type | undefined {
      if (typeof part !== "object" || !("type" in part) || seen.has(part)) return undefined;
      if (part.type !== "array" && part.type !== "map" && part.type !== "int") return undefined;
      const guard = GUARDS[part.type];
      // The copy comes back through this hook, which then leaves it to avsc.
      const copy = { ...part };
      seen.add(copy);
      // Types are frozen, so the guard goes on an object that inherits the rest.
      return Object.create(avsc.Type.forSchema(copy, options), Object.getOwnPropertyDescriptors(guard));
    },
  });
}
