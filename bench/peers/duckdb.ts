// Joins the dump and counts single actors, by name. Arguments: folder, then a share ending in % or a count.
import { printRows } from "./connect-duckdb.js";

const [folder, threshold] = process.argv.slice(2);

const table = (name: string): string =>
  `read_csv('${folder}/${name}.tsv', delim = '\t', quote = '', escape = '', header = true, all_varchar = true)`;
const least = threshold.endsWith("%")
  ? `(SELECT ceil(count(DISTINCT tconst) * ${threshold.slice(0, -1)} / 100) FROM casts)`
  : threshold;

await printRows(`
  WITH casts AS MATERIALIZED (
    SELECT DISTINCT tconst, nconst FROM ${table("title.principals")}
    WHERE category IN ('actor', 'actress')
      AND tconst IN (SELECT tconst FROM ${table("title.basics")} WHERE titleType = 'movie')
  ),
  frequent AS (SELECT nconst, count(*)::INTEGER AS films FROM casts GROUP BY nconst HAVING films >= ${least})
  SELECT [coalesce(primaryName, nconst)], films FROM ${table("name.basics")} RIGHT JOIN frequent USING (nconst)`);
