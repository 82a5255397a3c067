import avsc, { type ForSchemaOptions, type Schema, type Type } from "avsc";

/** avsc's cursor, and the methods through which its types move it. */
export interface Tap {
  readonly buf: Buffer;
  pos: number;
  readLong(): number;
  readString(): string;
  skipString(): void;
}

export interface Reader {
  readonly symbols: readonly string[];
  readonly itemsType: Reader;
  readonly valuesType: Reader;
  _read(tap: Tap): unknown;
  _skip(tap: Tap): void;
}

export interface Logical {
  readonly logicalType?: string;
  /** Of a decimal. */
  readonly scale?: number;
}

/** Calls `visit` for each entry of an array or a map, but never more often than there are bytes. */
export function forEachEntry(tap: Tap, visit: () => void, isSkipping: boolean = false): void {
  for (let count = tap.readLong(); count !== 0; count = tap.readLong()) {
    if (count < 0) tap.readLong();
    count = Math.abs(count);
    const start = tap.pos;
    if (start > tap.buf.length) return;
    visit();
    // Entries of no bytes, such as nulls, are all passed over with the first.
    if (isSkipping && tap.pos === start && count < 2 ** 31) continue;
    if (tap.pos === start || !(count <= tap.buf.length - start))
      throw new Error("a list claims more entries than it has bytes");
    for (let n = 1; n < count; n++) visit();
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
      forEachEntry(tap, () => this.itemsType._skip(tap), true);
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
  enum: {
    _skip(tap: Tap): void {
      if (this.symbols[tap.readLong()] === undefined) throw new Error("an enum's index is out of range");
    },
  },
  long: {},
  bytes: {},
  fixed: {},
  int: {
    _read(tap: Tap): number {
      const value = tap.readLong();
      if ((value | 0) !== value) throw new Error("an int is out of range");
      return value;
    },
  },
};

/**
 * avsc believes any length it reads, so five bytes can ask it for gigabytes. This type does not. It also keeps
 * a number's `logicalType`. Types that are given the same `registry` can use each other's names.
 */
export function guardedType(schema: Schema, registry: Record<string, Type> = Object.create(null)): Type {
  const seen = new WeakSet<object>();
  return avsc.Type.forSchema(schema, {
    registry,
    typeHook(part: Schema, options: ForSchemaOptions): Type | undefined {
      if (typeof part !== "object" || !("type" in part) || seen.has(part)) return undefined;
      if (!Object.hasOwn(GUARDS, part.type as string)) return undefined;
      const { logicalType, scale } = part as Logical;
      const guard = { ...GUARDS[part.type as string], logicalType, scale };
      // The copy comes back through this hook, which then leaves it to avsc.
      const copy = { ...part };
      seen.add(copy);
      // Types are frozen, so the guard goes on an object that inherits the rest.
      const guarded: Type = Object.create(
        avsc.Type.forSchema(copy, options),
        Object.getOwnPropertyDescriptors(guard),
      );
      if (guarded.name !== undefined) registry[guarded.name] = guarded;
      return guarded;
    },
  });
}
