import type { Itemsets } from "../../schemas/data/item-lists.js";
import { PackedVocabulary } from "../../schemas/data/packed-vocabulary.js";
import { forEachName, type Vocabulary } from "../../schemas/data/vocabulary.js";
import type { NamedLists } from "../protocol.js";

/**
 * One numbering for the items of a window's shards. It follows the order in which lists are taken, so that a
 * reconciler that takes over asks the same things. Lists that share the first one's vocabulary stay as they are.
 */
export class JointVocabulary {
  private joint: PackedVocabulary | null = null;

  constructor(private readonly first: Vocabulary) {}

  get vocabulary(): Vocabulary {
    return this.joint ?? this.first;
  }

  async take(all: readonly NamedLists[]): Promise<Itemsets[]> {
    const taken: Itemsets[] = [];
    for (const { lists, vocabulary } of all) {
      const numbers = vocabulary === this.first ? null : await this.numbersOf(vocabulary);
      taken.push(numbers === null ? lists : { ...lists, items: lists.items.map((item) => numbers[item]) });
    }
    return taken;
  }

  private async numbersOf(vocabulary: Vocabulary): Promise<Int32Array> {
    if (this.joint === null) {
      this.joint = new PackedVocabulary();
      await this.numbersOf(this.first);
    }
    const { joint } = this;
    const items = new Int32Array(vocabulary.size).map((_, item) => item);
    const numbers = new Int32Array(items.length);
    await forEachName(vocabulary, items, (id, label, item) => {
      numbers[item] = joint.add(id);
      if (label !== null) joint.label(numbers[item], label);
    });
    return numbers;
  }
}
