import { createRequire } from "node:module";

interface DuckDB {
  DuckDBConnection: {
    create(): Promise<{ runAndReadAll(sql: string): Promise<{ getRowsJS(): unknown[][] }> }>;
  };
}

export async function printRows(sql: string): Promise<void> {
  const { DuckDBConnection } = createRequire(import.meta.url)("@duckdb/node-api") as DuckDB;
  const result = await (await DuckDBConnection.create()).runAndReadAll(sql);
  console.log(JSON.stringify(result.getRowsJS()));
}
