import { avroSchema, markerRecord } from "../../schemas/wire/records.js";

export const TOPIC = "rows";
const NEVER = new AbortController().signal;

function rowsOf({ id, partition, time, items }, random) {
  const lists = items.length === 0 || random.chance(0.3) ? [items] : items.map((item) => [item]);
  return lists.map((list) => ({
    partition,
    row: { ...markerRecord(0), kind: "ROW", basket: id, time, items: list },
  }));
}

/** A producer that nothing kills. Without a grace it sends watermarks, and no row's first copy is late. */
export async function openFeed(ports, { baskets, partitions, options }, random) {
  const codec = await ports.codecs.encoder(TOPIC, avroSchema("row"));
  const send = (entries) =>
    ports.producer.send(
      TOPIC,
      entries.map(({ partition, row }) => ({ partition, key: row.basket || null, value: codec.encode(row) })),
    );
  const mark = (time) =>
    send(Array.from({ length: partitions }, (_, partition) => ({ partition, row: markerRecord(time) })));

  return {
    async sendRows() {
      for (const left = [...baskets]; left.length > 0; ) {
        const rows = left
          .splice(0, random.between(1, random.pick([3, 8, 40])))
          .flatMap((basket) => rowsOf(basket, random));
        for (const [index, row] of rows.entries()) row.place = index + random.below(8);
        await send(rows.sort((a, b) => a.place - b.place));
        const next = Math.min(...left.map(({ time }) => time ?? Infinity));
        if (options.grace === undefined && next < Infinity) await mark(next);
        await ports.clock.sleep(random.below(random.chance(0.1) ? 4000 : 500), NEVER);
      }
    },
    end: () => mark(Infinity),
  };
}
