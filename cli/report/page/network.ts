import { PALETTE } from "../../charts/palette.js";
import { counted, formatInteger } from "../../output/format.js";
import { colour, createChart, type Drawing, labelText, type Mark } from "./chart.js";
import { card } from "./dom.js";
import { layOut, type Network, strongestLinks } from "./network-layout.js";
import { LINE_HEIGHT, placeNames } from "./place-names.js";
import { namesOf, type Page, type Panel, type View } from "./view.js";

const MARGIN = { left: 70, right: 70, top: 44, bottom: 44 };
const PIXELS_PER_MEMBER = 21;

export function createNetwork(page: Page): Panel {
  const chart = createChart("A network of the items that appear together most often");
  const { node, say } = card("network", "Who appears with whom", [], chart.node);
  return {
    node,
    show({ itemsets, isSearching }: View): void {
      const network = strongestLinks(itemsets, Math.max(16, node.clientWidth / PIXELS_PER_MEMBER));
      const { links, members, isWhole } = network;
      if (links.length === 0) {
        say(isSearching ? "No group matches the search." : "No group of items is frequent here.", true);
        return;
      }
      const extent = `${isWhole ? "" : "The strongest "}${counted(links.length, "link")}`;
      say(
        `${extent}, among ${counted(members.length, "item")}. Thicker lines share more baskets. Click a name to follow it.`,
      );
      chart.node.style.height = `${Math.min(640, 160 + members.length * 16)}px`;
      const { clientWidth, clientHeight } = chart.node;
      const width = clientWidth - MARGIN.left - MARGIN.right;
      layOut(network, width, clientHeight - MARGIN.top - MARGIN.bottom);
      chart.draw(drawNetwork(network, width, page));
    },
  };
}

function drawNetwork(network: Network, width: number, page: Page): Drawing {
  const { members, links } = network;
  const tags = placeNames(network, page.data.labels, width);
  const sides = members.map((member) => tags.get(member)?.side);
  const heaviest = Math.max(...members.map(({ weight }) => weight));
  const itemsAt = ({ dataType, dataIndex }: Mark): number[] =>
    dataType === "edge"
      ? [links[dataIndex].source.item, links[dataIndex].target.item]
      : [members[dataIndex].item];
  const series = {
    type: "graph",
    ...MARGIN,
    data: members.map(({ item, x, y, weight, circle }, index) => ({
      id: String(item),
      x,
      y,
      label: { show: sides[index] !== null, position: sides[index] ?? "top" },
      symbolSize: 7 + 17 * Math.sqrt(weight / heaviest),
      itemStyle: { color: PALETTE[circle % PALETTE.length], borderColor: colour("card"), borderWidth: 1.5 },
    })),
    links: links.map(({ source, target, count }) => ({
      source: String(source.item),
      target: String(target.item),
      lineStyle: { color: PALETTE[source.circle % PALETTE.length], width: 1 + (6 * count) / links[0].count },
    })),
    lineStyle: { curveness: 0.1, opacity: links.length > members.length ? 0.3 : 0.55 },
    label: {
      distance: 2,
      fontSize: 11,
      lineHeight: LINE_HEIGHT,
      color: colour("text"),
      textBorderColor: colour("card"),
      textBorderWidth: 3,
      formatter: ({ dataIndex }: Mark): string => labelText(tags.get(members[dataIndex])?.text ?? ""),
    },
    emphasis: { focus: "adjacency", label: { show: true }, lineStyle: { opacity: 0.8 } },
  };
  return {
    option: { series },
    describe: (mark: Mark): string[] => [
      namesOf(page.data, itemsAt(mark)),
      ...(mark.dataType === "edge"
        ? [`Together in at least ${formatInteger(links[mark.dataIndex].count)} baskets`]
        : []),
    ],
    choose: (mark: Mark): void => page.searchFor(itemsAt(mark)),
  };
}
