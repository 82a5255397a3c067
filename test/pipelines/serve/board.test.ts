import { expect, it } from "vitest";
import { Board } from "../../../pipelines/serve/board.js";

const shown = (end, final, rows = 1) => ({ entry: { window: { start: 0, end }, final }, rows });
const ends = ({ windows, latest }) => [windows.map(({ entry }) => entry.window.end), latest.entry.window.end];

it("keeps its final windows beside the open ones, and takes the next to close for the latest", () => {
  const board = new Board(2);
  for (const end of [1, 2, 3]) board.show(shown(end, true));
  expect(ends(board)).toEqual([[2, 3], 3]);
  for (const end of [6, 4, 5]) board.show(shown(end, false));
  expect(ends(board)).toEqual([[2, 3, 4, 5, 6], 4]);
  board.show(shown(4, true));
  expect(ends(board)).toEqual([[3, 4, 5, 6], 5]);
});

it("keeps fewer windows when they are large, and always one", () => {
  const board = new Board(9);
  for (const end of [1, 2, 3]) board.show(shown(end, true, 1_200_000));
  expect(ends(board)).toEqual([[2, 3], 3]);
  board.show(shown(4, true, 5_000_000));
  expect(ends(board)).toEqual([[4], 4]);
});
