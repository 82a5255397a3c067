import { drawSource } from "./user-feed.js";

const ITEMS = ["a", "b", "c", "d", "e", "é"];

function drawWindow(random, unit) {
  const span = () => `${random.between(1, 8)}${unit}`;
  const kind = random.pick([
    "all",
    "tumbling",
    "tumbling",
    "sliding",
    "sliding",
    "sliding",
    "cumulative",
    "cumulative",
  ]);
  return kind === "all" ? kind : kind === "sliding" ? `sliding:${span()}/${span()}` : `${kind}:${span()}`;
}

function drawMining(random) {
  const threshold = random.pick([
    { minCount: random.between(1, 4) },
    { minCount: random.between(2, 6) },
    { minSupport: `${random.between(15, 60)}%` },
    { minSupport: `${random.between(15, 60)}%` },
    {},
  ]);
  const kind = random.pick(["all", "all", "all", "all", "closed", "maximal"]);
  const extra = random.pick([
    ...[{}, {}, {}, { maxSize: 2 }, { top: random.between(1, 5) }],
    kind === "all" ? { minConfidence: "0.75" } : {},
    kind === "all" && Object.keys(threshold).length > 0 ? { maxItemsets: random.between(3, 12) } : {},
  ]);
  return { ...threshold, ...extra, kind, plan: random.pick(["auto", "son", "son", "levelwise", "single"]) };
}

/** Which baskets are timed by a clock that is ahead, and by how many of the time's units. */
function drawBadClock(random, hasGrace) {
  const [one, every] = [random.between(12, 40), 10];
  return random.pick([
    ...Array(hasGrace ? 1 : 4).fill(() => 0),
    (index) => (index === one ? 2e9 : 0),
    (index) => (index % every === every - 1 ? 86_400 : 0),
  ]);
}

function drawBaskets(random, partitions, scale, aheadAt) {
  let time = random.between(-10, 10);
  // Some partitions get few baskets, or none.
  const homes = Array.from({ length: 6 }, () => random.below(partitions));
  return Array.from({ length: random.between(1, random.pick([30, 70, 70, 140])) }, (_, index) => {
    time += random.chance(0.03) ? random.below(40) : random.below(2);
    const items = Array.from({ length: random.below(5) }, () => {
      const id = ITEMS[random.zipf(ITEMS.length, 3)];
      return { id, label: random.pick([null, id.toUpperCase(), `${id}!`]) };
    });
    const at = random.chance(0.02) ? null : (time + aheadAt(index)) * scale + random.below(scale);
    return { id: `b${index}`, partition: random.pick(homes), time: at, isAhead: aheadAt(index) > 0, items };
  });
}

/** All that a seed decides before anything runs. Every third has a job on a user's own topic. */
export function drawScenario(random, seed) {
  const ofRows = drawRowsScenario(random);
  const scenario = seed % 3 === 0 ? { ...ofRows, ...drawSource(random, ofRows) } : ofRows;
  return scenario.edition === 1
    ? scenario
    : { ...scenario, options: drawPublishing(random, scenario.options) };
}

/** A job's windows slide by their panes if those are fine, and its plan is left open. */
function drawPublishing(random, options) {
  const unit = options.window.endsWith("s") ? "s" : "";
  const window = `sliding:${random.between(8, 14)}${unit}/${random.between(1, 2)}${unit}`;
  return {
    ...options,
    ...(options.window.startsWith("sliding") && random.chance(0.4) && { window, plan: "auto" }),
    ...(options.window.startsWith("cumulative") && random.chance(0.4) && { plan: "auto" }),
    ...(random.chance(0.35) && { publish: "changes" }),
    ...(random.chance(0.2) && { keepWindows: random.between(1, 6) }),
    ...(random.chance(0.25) && { emitEvery: random.pick(["300ms", "1s"]) }),
  };
}

function drawRowsScenario(random) {
  const [unit, scale] = random.chance(0.3) ? ["s", 1000] : ["", 1];
  const window = drawWindow(random, unit);
  const hasGrace = window !== "all" && random.chance(0.45);
  const grace = hasGrace ? { grace: `${random.below(4)}${random.chance(0.2) ? "s" : unit}` } : {};
  const maxAhead = hasGrace && unit && random.chance(0.3) ? { maxAhead: random.pick(["never", "5m"]) } : {};
  const edition = Object.keys(maxAhead).length === 0 && random.chance(0.15) ? 1 : 2;
  const partitions = random.between(1, 4);
  const more = Array.from({ length: random.below(3) }, () => random.pick(["all", "worker", "reconciler"]));
  return {
    options: { window, ...grace, ...maxAhead, ...drawMining(random) },
    /** A job of the first edition is found in the cluster, and any other is made by its first process. */
    edition,
    partitions,
    roles: [...random.pick([["all"], ["worker", "reconciler"]]), ...more],
    baskets: drawBaskets(random, partitions, scale, drawBadClock(random, hasGrace)),
    scale,
    /** How often a row is held up by its producer, is timed after its basket, or goes to another partition. */
    mishaps: {
      delayed: random.pick([0, 0, 0.03, 0.1]),
      straddling: random.pick([0, 0.15]),
      misplaced: random.chance(0.05) ? 0.2 : 0,
    },
    /** The Kafka timestamps: those of a live feed, or of a backfill that is years behind. */
    stampedFrom: random.pick([0, 0, 4e12]),
    registry: random.pick(["none", "none", "signed rows", "unsigned rows"]),
    /** Small enough, often, that messages go in several parts. */
    partBytes: random.pick([16, 64, 1 << 19, 1 << 19]),
    timing: {
      sessionTimeoutMs: 1000,
      idleTimeoutMs: random.chance(0.2) ? Infinity : 1500,
      trimRowsEveryMs: 700,
      snapshotEveryMs: 600,
      trimEveryMs: random.pick([1500, 4000, 300_000]),
    },
    faultEveryMs: random.pick([300, 700, 2000]),
    /** Whether the job comes to rest before its input ends, so that what it still holds can be looked at. */
    rests: random.chance(0.25),
  };
}
