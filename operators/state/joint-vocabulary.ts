import type { Itemsets } from "../../schemas/data/item-lists.js";
import { StringVocabulary, type Vocabulary } from "../../schemas/data/vocabulary.js";
import type { NamedLists } from "../protocol.js";

/**
 * One numbering for the items of a window's shards. It follows the order in which lists are taken, so that a
 * reconciler that takes over asks the same things. Lists that share the first one's vocabulary stay as they are.
 */
export class JointVocabulary {
  private joint: StringVocabulary | null = null;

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

  private async numbersOf(vocabulary: Vocabulary): Promise<number[]> {
    if (this.joint === null) {
      this.joint = new StringVocabulary();
      await this.numbersOf(this.first);
    }
    const { joint } = this;
    const labels = await vocabulary.labels(Array.from({ length: vocabulary.size }, (_, item) => item));
    return labels.map((label, item) => {
      const id = vocabulary.id(item);
      return joint.intern(id, label === id ? null : label);
    });
  }
}
