import { SIGNATURE } from "../../infra/registry/codec.js";
import { avroSchema, markerRecord } from "../../schemas/wire/records.js";

export const TOPIC = "rows";
const NEVER = new AbortController().signal;

function rowsOf({ id, partition, time, items }, { mishaps, partitions, scale }, random) {
  const lists = items.length === 0 || random.chance(0.3) ? [items] : items.map((item) => [item]);
  return lists.map((list, index) => {
    const lateBy =
      time !== null && index > 0 && random.chance(mishaps.straddling) ? random.below(6 * scale) : 0;
    const row = {
      ...markerRecord(0),
      kind: "ROW",
      basket: id,
      time: time === null ? null : time + lateBy,
      items: list,
    };
    return {
      row,
      partition: random.chance(mishaps.misplaced) ? random.below(partitions) : partition,
      turnsLate: lateBy > 0 || random.chance(mishaps.delayed) ? random.below(4) : 0,
    };
  });
}

/** A producer that nothing kills, and that pauses now and then. Without a grace it sends watermarks. */
export async function openFeed(ports, scenario, random) {
  const { baskets, partitions, options, stampedFrom, registry } = scenario;
  const codec = await ports.codecs.encoder(TOPIC, avroSchema("row"));
  const tag = registry === "signed rows" ? SIGNATURE : undefined;
  const recordOf = ({ partition, row }) => {
    return {
      partition,
      key: row.basket || null,
      value: codec.encode(row),
      tag,
      timestamp: stampedFrom + ports.clock.now(),
    };
  };
  const send = (entries) => ports.producer.send(TOPIC, entries.map(recordOf));
  const mark = (time) =>
    send(Array.from({ length: partitions }, (_, partition) => ({ partition, row: markerRecord(time) })));

  return {
    async sendRows() {
      let waiting = [];
      for (const left = [...baskets]; left.length + waiting.length > 0; ) {
        const next = left.splice(0, random.between(1, random.pick([3, 8, 40])));
        const rows = [...waiting, ...next.flatMap((basket) => rowsOf(basket, scenario, random))];
        for (const [index, row] of rows.entries())
          Object.assign(row, { place: index + random.below(8), isDue: row.turnsLate-- === 0 });
        waiting = rows.filter(({ isDue }) => !isDue);
        await send(rows.filter(({ isDue }) => isDue).sort((a, b) => a.place - b.place));
        const watermark = Math.min(
          ...left.map(({ time, isAhead }) => (isAhead ? Infinity : (time ?? Infinity))),
        );
        if (options.grace === undefined && watermark < Infinity) await mark(watermark);
        await ports.clock.sleep(random.below(random.chance(0.1) ? 5000 : 400), NEVER);
      }
    },
    end: () => mark(Infinity),
  };
}
