import { expect, it } from "vitest";
import { BasketIds } from "../../sources/batches/basket-ids.js";
import { Random } from "../../sources/sample/random.js";

function fieldOf(text) {
  const bytes = Buffer.from(text);
  return { bytes, starts: [0], ends: [bytes.length], isEscaped: () => false };
}

it("numbers ids by first appearance, when rising numbers give way to any other kind, on one thread or two", () => {
  const random = new Random(7);
  const others = ["0", "3", "007", "7", "-1", "1.0", "A7", "4294967303", "999999999"];
  for (let round = 0; round < 300; round++) {
    let last = 0;
    const texts = Array.from({ length: 20 }, () => {
      last += random.between(0, 2);
      return random.between(0, 15) === 0 ? others[random.between(0, others.length - 1)] : String(last);
    });
    const [ids, later] = [new BasketIds(), new BasketIds()];
    const own = texts.slice(0, 10).map((text) => ids.addField(fieldOf(text), 0));
    const theirs = texts.slice(10).map((text) => later.addField(fieldOf(text), 0));
    const ordinalOf = ids.addAll(later.toPlain());
    const distinct = [...new Set(texts)];
    expect([...own, ...theirs.map((ordinal) => ordinalOf[ordinal])]).toEqual(
      texts.map((text) => distinct.indexOf(text)),
    );
    expect(Array.from({ length: ids.size }, (_, ordinal) => ids.id(ordinal))).toEqual(distinct);
  }
});
