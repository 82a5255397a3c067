export const SOURCE = "orders";
/** Later than any Kafka timestamp of the feed's, so that only its last records end it. */
export const STOP_AT = 5e12;
const NEVER = new AbortController().signal;

/** What a seed adds to a scenario whose job is on a user's own topic. */
export function drawSource(random, { options, scale, timing }) {
  const isTimestamps = scale > 1;
  const isBounded = random.chance(0.15);
  const sessionGap = isTimestamps && random.chance(0.4) ? { sessionGap: `${random.between(1, 6)}s` } : {};
  const basketColumn = sessionGap.sessionGap || random.chance(0.75) ? { basketColumn: "order" } : {};
  const grace =
    options.window === "all" || random.chance(0.1)
      ? undefined
      : `${random.below(4)}${isTimestamps ? "s" : ""}`;
  const fields = {
    itemColumn: "lines[].sku",
    labelColumn: "lines[].name",
    timeColumn: "at",
    ...basketColumn,
  };
  const stream = { grace, maxAhead: grace && options.maxAhead, stopAt: isBounded ? "latest" : STOP_AT };
  const sources = random.between(1, 3);
  const grows = !isBounded && random.chance(0.2);
  return {
    options: { ...options, ...fields, ...sessionGap, ...stream },
    edition: 2,
    source: { sources, isBounded, grows, clock: isTimestamps ? "timestamp" : "year" },
    timing: { ...timing, idleTimeoutMs: random.chance(0.6) ? Infinity : 1500 },
    rests: false,
  };
}

/** Where a stream of timestamps, or of years, begins. */
export const originOf = ({ scale }) => (scale > 1 ? 2e12 : 2000);

function recordsOf({ id, time, isAhead, items }, scenario, random) {
  const { mishaps, scale, options } = scenario;
  const order = options.sessionGap ? `u${random.below(4)}` : id;
  const lists = items.length === 0 || random.chance(0.3) ? [items] : items.map((item) => [item]);
  return lists.map((list, index) => {
    const lateBy = index > 0 && random.chance(mishaps.straddling) ? random.below(6 * scale) : 0;
    const at = time === null ? null : originOf(scenario) + (isAhead && scale === 1 ? 900 : time + lateBy);
    const lines = list.map(({ id, label }) => ({ sku: id, name: label }));
    const turnsLate = lateBy > 0 || random.chance(mishaps.delayed) ? random.below(4) : 0;
    return { value: JSON.stringify({ order, at, lines }), turnsLate };
  });
}

/** A team's own producer of JSON, which puts each record in any partition, and knows nothing of watermarks. */
export function openUserFeed({ cluster: { logs }, scenario, random }, { clock }) {
  const { baskets, source, stampedFrom } = scenario;
  const stamp = () => (stampedFrom || originOf(scenario)) + clock.now();
  const append = (value) =>
    logs.append(SOURCE, random.below(logs.partitionsOf(SOURCE).length), [
      { key: null, value, timestamp: stamp() },
    ]);
  const left = [...baskets];

  async function sendRows(pause) {
    for (let waiting = []; left.length + waiting.length > 0; ) {
      const next = left.splice(0, random.between(1, random.pick([3, 8, 40])));
      const records = [...waiting, ...next.flatMap((basket) => recordsOf(basket, scenario, random))];
      waiting = records.filter((record) => record.turnsLate-- > 0);
      for (const { value } of records.filter((record) => !waiting.includes(record))) append(value);
      if (random.chance(0.1)) append(random.pick([null, '{"order":"x","lines":[{"sku":{}}]}']));
      if (source.grows && random.chance(0.2)) logs.grow(SOURCE);
      await pause();
    }
  }

  return {
    /** A job that stops at `latest` must find them all there. */
    fill: () => (source.isBounded ? sendRows(() => {}) : null),
    sendRows: () => sendRows(() => clock.sleep(random.below(random.chance(0.1) ? 5000 : 400), NEVER)),
    async end() {
      for (const partition of logs.partitionsOf(SOURCE).keys())
        logs.append(SOURCE, partition, [{ key: null, value: "{}", timestamp: STOP_AT }]);
    },
  };
}
