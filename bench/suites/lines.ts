import { cached } from "../cache.js";
import { orderLines } from "../inputs.js";
import { basketflow, race, withAnswer } from "../measure.js";
import { nodePeer } from "../peers.js";
import { atMost, cost, figure, type Row } from "../rows.js";

const LINES = 5_000_000;

export async function* lines(rounds: number): AsyncGenerator<Row> {
  const [csv, peer] = [await orderLines(LINES), await nodePeer("duckdb")];
  const parquet = await cached(`order-lines-${LINES}.parquet`, (path) =>
    peer("duckdb-sql", `COPY (FROM '${csv}') TO '${path}' (FORMAT parquet); SELECT 1`),
  );
  for (const [format, file, most] of [
    ["CSV", csv, 1.25],
    ["Parquet", parquet, 2],
  ] as const) {
    const baskets = `SELECT list(product_id) AS items FROM '${file}' GROUP BY order_id`;
    const [ours, theirs] = await race(
      rounds,
      async () =>
        withAnswer(
          await basketflow("mine", file, "--min-support", "0.1%", "--output", "count"),
          (output) => JSON.parse(output).baskets,
        ),
      // The longest list is asked for so that the lists are made.
      async () =>
        withAnswer(
          await peer("duckdb-sql", `SELECT count(*)::INTEGER, max(len(items))::INTEGER FROM (${baskets})`),
          (output) => JSON.parse(output)[0][0],
        ),
    );
    yield {
      work: `${figure(LINES)} order lines at 0.1%, as ${format}`,
      ours: cost(ours),
      peer: `DuckDB, baskets only: ${cost(theirs)}`,
      ...atMost(theirs.ratio, most),
    };
  }
}
