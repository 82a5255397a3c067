import { forceCollide, forceLink, forceManyBody, forceSimulation, forceX, forceY } from "d3-force";
import type { ItemsetRow } from "../report-data.js";

export interface Member {
  readonly item: number;
  x: number;
  y: number;
  /** The sum of the counts of its links. */
  weight: number;
  /** The same as that of its closest partner; 0 for the largest such circle. */
  circle: number;
}

export interface Link {
  readonly source: Member;
  readonly target: Member;
  readonly count: number;
}

export interface Network {
  readonly members: Member[];
  readonly links: Link[];
  readonly isWhole: boolean;
}

const LINKS_PER_MEMBER = 2;

/** The strongest links among at most `room` items. Groups come commonest first, so a pair's first count is its best. */
export function strongestLinks(itemsets: readonly ItemsetRow[], room: number): Network {
  const members = new Map<number, Member>();
  const links = new Map<string, Link>();

  function memberFor(item: number, count: number): Member {
    const member = members.get(item) ?? { item, x: 0, y: 0, weight: 0, circle: -1 };
    member.weight += count;
    members.set(item, member);
    return member;
  }

  function finish(isWhole: boolean): Network {
    const network = { members: [...members.values()], links: [...links.values()], isWhole };
    numberCircles(network);
    return network;
  }

  for (const [count, items] of itemsets) {
    for (const [i, a] of items.entries()) {
      for (const b of items.slice(i + 1)) {
        if (links.has(`${a} ${b}`)) continue;
        if (members.size >= room || links.size >= room * LINKS_PER_MEMBER) return finish(false);
        links.set(`${a} ${b}`, { source: memberFor(a, count), target: memberFor(b, count), count });
      }
    }
  }
  return finish(true);
}

function numberCircles({ members, links }: Network): void {
  const circleOf = new Map(members.map((member) => [member, [member]]));
  for (const { source, target } of links) {
    // Links come strongest first, so a member that is still alone is meeting its closest partner.
    if ([source, target].every((end) => circleOf.get(end)?.length !== 1)) continue;
    const joined = [source, target].flatMap((end) => circleOf.get(end) ?? []);
    for (const member of joined) circleOf.set(member, joined);
  }
  for (const [index, circle] of [...new Set(circleOf.values())]
    .sort((a, b) => b.length - a.length)
    .entries()) {
    for (const member of circle) member.circle = index;
  }
}

/** Names are wide and low, so members are spaced as discs on a tall sheet that is then squashed. */
const SQUASH = 0.55;

/** Gives each member a place on a canvas of this size, the same every time. */
export function layOut({ members, links }: Network, width: number, height: number): void {
  const tall = height / SQUASH;
  const spacing = Math.min(170, Math.sqrt((width * tall) / members.length) * 0.72);
  // Each circle starts in a spot of its own on a spiral, so that circles do not get tangled.
  for (const [index, member] of members.entries()) {
    const radius = spacing * 2.2 * Math.sqrt(member.circle);
    member.x = radius * Math.cos(member.circle * 2.4) + 20 * Math.cos(index);
    member.y = radius * Math.sin(member.circle * 2.4) + 20 * Math.sin(index);
  }
  forceSimulation(members)
    .force(
      "links",
      forceLink<Member, Link>(links).distance(
        ({ source, target }) => spacing * (source.circle === target.circle ? 1.05 : 2),
      ),
    )
    .force("apart", forceManyBody().strength(-spacing * 3.2))
    .force("room", forceCollide(spacing / 2).iterations(3))
    .force("across", forceX().strength((0.05 * tall) / width))
    .force("down", forceY().strength((0.05 * width) / tall))
    .stop()
    .tick(300);
  stretch(members, "x", width);
  stretch(members, "y", height);
}

function stretch(members: Member[], axis: "x" | "y", length: number): void {
  const places = members.map((member) => member[axis]);
  const [low, high] = [Math.min(...places), Math.max(...places)];
  for (const member of members) member[axis] = ((member[axis] - low) / (high - low || 1)) * length;
}
