import { murmur2 } from "../../infra/kafka/murmur2.js";
import { ByteList } from "../../schemas/data/byte-list.js";
import { ByteWriter } from "../../schemas/data/byte-writer.js";
import { withRoom } from "../../schemas/data/item-lists.js";
import { forEachSpelling } from "../../schemas/data/spelling.js";
import type { Vocabulary } from "../../schemas/data/vocabulary.js";
import { writeItem } from "../../schemas/wire/item-bytes.js";

/** Every item of a source that has been published, encoded once as an Item of schemas/avro/row.avsc. */
export class EncodedItems {
  readonly list: ByteList = new ByteList();
  /** Of each item's id, by its number in `list`. */
  hashes: Int32Array = new Int32Array(0);
  /** Only kept so that the loads are not optimised away. */
  fetched: number = 0;
  /** For each of the source's items, its number in `list` plus one. */
  private numberOf: Int32Array = new Int32Array(0);

  constructor(private readonly vocabulary: Vocabulary) {}

  /** Brings these into the cache. Here the loads overlap, where one at a time each would wait for memory. */
  fetchAhead(numbers: Int32Array): void {
    const {
      hashes,
      list: { starts, bytes },
    } = this;
    let sum = 0;
    for (let at = 0; at < numbers.length; at++) sum ^= starts[numbers[at]] ^ hashes[numbers[at]];
    for (let at = 0; at < numbers.length; at++)
      sum ^= bytes[starts[numbers[at]]] ^ bytes[starts[numbers[at] + 1] - 1];
    this.fetched = sum;
  }

  /** The items' numbers in `list`. Give many at once: a source may look their names up in one pass over a file. */
  async numbersOf(items: Int32Array): Promise<Int32Array> {
    const { vocabulary, list } = this;
    const numberOf = withRoom(this.numberOf, vocabulary.size);
    const numbers = new Int32Array(items.length);
    const unnamed = new Int32Array(Math.min(items.length, vocabulary.size - list.size));
    let count = 0;
    for (let at = 0; at < items.length; at++) {
      if (numberOf[items[at]] === 0) {
        unnamed[count++] = items[at];
        numberOf[items[at]] = list.size + count;
      }
      numbers[at] = numberOf[items[at]] - 1;
    }
    const hashes = withRoom(this.hashes, list.size + count);
    [this.numberOf, this.hashes] = [numberOf, hashes];
    const out = new ByteWriter();
    await forEachSpelling(vocabulary, unnamed.subarray(0, count), (id, label) => {
      writeItem(id, label, out.clear());
      hashes[list.append(out.bytes, 0, out.length)] = murmur2(id.bytes, 0, id.length);
    });
    return numbers;
  }
}
