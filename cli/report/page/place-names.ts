import type { Member, Network } from "./network-layout.js";

export type Side = "top" | "bottom" | "left" | "right";

export interface NameTag {
  readonly text: string;
  /** Null where there is no room: the name then shows under the pointer. */
  readonly side: Side | null;
}

type Box = readonly [x: number, y: number, width: number, height: number];

export const LINE_HEIGHT = 13;
const LETTER_WIDTH = 6.6;
const LINE_LETTERS = 20;
/** From a member's centre to its name. */
const REACH = 13;

/** At most two lines, broken between words where that can be. */
function linesOf(name: string): string[] {
  const lines = name.match(
    new RegExp(`\\S.{0,${LINE_LETTERS - 1}}(?=\\s|$)|\\S{1,${LINE_LETTERS}}`, "gu"),
  ) ?? [name];
  return lines.length > 2 ? [lines[0], `${lines[1]}…`] : lines;
}

function boxAt({ x, y }: Member, side: Side, width: number, height: number): Box {
  const across = side === "left" ? -1 : Number(side === "right");
  const down = side === "top" ? -1 : Number(side === "bottom");
  return [x + across * (REACH + width / 2), y + down * (REACH + height / 2), width, height];
}

function overlap(a: Box, b: Box): boolean {
  return Math.abs(a[0] - b[0]) * 2 < a[2] + b[2] && Math.abs(a[1] - b[1]) * 2 < a[3] + b[3];
}

/** Puts each name on a free side of its member, away from its links. The busiest members choose first. */
export function placeNames(
  { members, links }: Network,
  labels: readonly string[],
  width: number,
): Map<Member, NameTag> {
  const taken = members.map(({ x, y }): Box => [x, y, REACH, REACH]);
  const tags = new Map<Member, NameTag>();
  for (const member of members.toSorted((a, b) => b.weight - a.weight)) {
    const own = links.filter(({ source, target }) => source === member || target === member);
    const drop = own.reduce((sum, { source, target }) => sum + source.y + target.y - 2 * member.y, 0);
    const lines = linesOf(labels[member.item]);
    const size = [
      Math.max(...lines.map((line) => line.length)) * LETTER_WIDTH,
      lines.length * LINE_HEIGHT,
    ] as const;
    const sides: Side[] = drop > 0 ? ["top", "bottom"] : ["bottom", "top"];
    if (member.x + size[0] < width) sides.push("right");
    if (member.x > size[0]) sides.push("left");
    const side =
      sides.find((each) => !taken.some((box) => overlap(box, boxAt(member, each, ...size)))) ?? null;
    if (side !== null) taken.push(boxAt(member, side, ...size));
    tags.set(member, { text: lines.join("\n"), side });
  }
  return tags;
}
