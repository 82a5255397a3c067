import { parquetWriteBuffer } from "hyparquet-writer";

// Rows are objects, each with the fields of the first.

export const cellsOf = (rows) => [Object.keys(rows[0]), ...rows.map(Object.values)];

export const jsonl = (rows) => rows.map((row) => `${JSON.stringify(row)}\n`).join("");

export function parquetOf(rows, how = {}) {
  const columnData = Object.keys(rows[0]).map((name) => ({ name, data: rows.map((row) => row[name]) }));
  return Buffer.from(parquetWriteBuffer({ columnData, ...how }));
}
