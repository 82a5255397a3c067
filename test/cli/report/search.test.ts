import { expect, it } from "vitest";
import { createViewer } from "../../../cli/report/page/view.js";

const labels = ["salt + pepper", "salt", "pepper", 'Don "Red" Barry', "C++"];
const pairs = [
  [0, 3],
  [1, 2],
  [3, 4],
];
const viewOf = createViewer({ labels, ids: labels.map((_, item) => `id${item}`) });
const window = { itemsets: pairs.map((items) => [1, items]), rules: [] };

it.each([
  ['"salt + pepper"', [0]],
  [' "salt + pepper" + "Don "Red" Barry" ', [0]],
  ['"salt" + "pepper"', [1]],
  ["salt + pepper", [0, 1]],
  ['"red"', [0, 2]],
  ["c++ + don", [2]],
  ["id1 +", [1]],
  [" ", [0, 1, 2]],
])("searches for %s", (search, rows) => {
  expect(viewOf(window, search).itemsets.map(([, items]) => items)).toEqual(rows.map((row) => pairs[row]));
});
