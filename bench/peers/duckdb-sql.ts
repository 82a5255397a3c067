// Runs the statement that is its argument.
import { printRows } from "./connect-duckdb.js";

await printRows(process.argv[2]);
