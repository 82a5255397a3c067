const APART = ["worker", "worker", "reconciler", "reconciler"];
const TOGETHER = ["all", "all"];

const LINES = "--item-column line.item --time-column at";

/**
 * `mining` goes to `run` and to the `mine` that it is held against, `reading` to `replay` and to that `mine`.
 * `publishing` goes to `run` alone. A `feed` is another producer than a replay.
 */
export const SCENARIOS = {
  "sliding son": {
    mining: "--window sliding:120/40 --plan son --min-support 6%",
    roles: APART,
    hasRegistry: true,
  },
  "tumbling son with fallbacks": {
    mining: "--window tumbling:40 --plan son --min-count 4",
    roles: TOGETHER,
    fallsBack: true,
  },
  "cumulative levelwise, packed": {
    mining: "--window cumulative:100 --plan levelwise --min-support 5%",
    roles: TOGETHER,
    replaying: "--pack",
    hasRegistry: true,
  },
  "cumulative son": { mining: "--window cumulative:60 --plan son --min-support 5%", roles: APART },
  "sliding rules by timestamp": {
    mining: "--window sliding:45m/15m --plan levelwise --min-count 8 --min-confidence 0.7",
    reading: "--basket-column order --item-column item --time timestamp --time-column at",
    roles: APART,
    hasRegistry: true,
  },
  "one window, with results so far": {
    mining: "--window all --plan levelwise --min-count 8",
    publishing: "--emit-every 1s",
    roles: APART,
  },
  "cumulative panes, with results so far": {
    mining: "--window cumulative:100 --min-support 5%",
    publishing: "--emit-every 500ms",
    roles: TOGETHER,
    hasRegistry: true,
  },
  "sliding panes, as a trimmed changelog": {
    mining: "--window sliding:200/20 --min-count 12 --min-confidence 0.7",
    publishing: "--publish changes --keep-windows 60",
    roles: APART,
  },
  "grace, with no watermarks": {
    mining: "--window sliding:80/40 --plan son --min-count 8",
    roles: TOGETHER,
    feed: "rows",
    hasRegistry: true,
  },
  "a user's order lines": {
    mining: `${LINES} --basket-column order --window sliding:45m/15m --plan son --min-count 8`,
    roles: APART,
    feed: "records",
    hasRegistry: true,
  },
  "a user's sessions": {
    mining: `${LINES} --basket-column customer --session-gap 5m --window tumbling:30m --min-support 6%`,
    roles: TOGETHER,
    feed: "records",
  },
};
