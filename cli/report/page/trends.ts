import { counted, formatInteger, formatPercent } from "../../output/format.js";
import { axisStyle, colour, createChart, type Drawing, labelText, type Mark } from "./chart.js";
import { card, select } from "./dom.js";
import { type Trend, topTrends } from "./top-trends.js";
import { namesOf, type Page, type Panel, type View } from "./view.js";

const ROWS = 18;
const ROW_HEIGHT = 30;
const AXIS_HEIGHT = 36;
/** About the width of a character in a label. */
const LETTER = 7;
const TICK_GAP = 12;
const LABELLED_CELL_WIDTH = 28;

export function createTrends(page: Page): Panel {
  const { windows } = page.data;
  let view: View;
  const chart = createChart("The counts of the leading itemsets in each window");
  const subject = select("Follow", ["Groups", "Single items"], () => show(view));
  const measure = select("Shade by", ["Count", "Support"], () => show(view));
  if (windows.every(({ bySize }) => bySize.length < 2)) subject.value = "Single items";
  const { node, say } = card("trends", "Rise and fall", [subject, measure], chart.node);

  function show(next: View): void {
    view = next;
    const wantsGroups = subject.value === "Groups";
    const trends = topTrends(
      windows,
      (items) => items.length > 1 === wantsGroups && view.matches(items),
      ROWS,
    );
    if (trends.length === 0) {
      say("No window has any of these.", true);
      return;
    }
    say(
      `The leaders of ${counted(windows.length, "window")}. A gap means not among that window’s results. Click a cell to open its window.`,
    );
    chart.node.style.height = `${trends.length * ROW_HEIGHT + AXIS_HEIGHT}px`;
    chart.draw(drawTrends(trends, measure.value === "Support", chart.node.clientWidth, view, page));
  }

  return { node, show };
}

function drawTrends(trends: Trend[], bySupport: boolean, width: number, view: View, page: Page): Drawing {
  const { windows } = page.data;
  const cells = trends.flatMap(({ counts }, row) =>
    [...counts].map(([column, count]) => ({ row, column, count, support: count / windows[column].baskets })),
  );
  const values = cells.map(({ count, support }) => (bySupport ? support : count));
  const highest = values.reduce((a, b) => Math.max(a, b));
  const namesWidth = Math.min(300, width * 0.45);
  const tickWidth = LETTER * windows.reduce((most, { tick }) => Math.max(most, tick.length), 0);
  const cellWidth = (width - namesWidth) / windows.length;
  const isLabelled = cellWidth >= LABELLED_CELL_WIDTH * (bySupport || highest > 999 ? 1.5 : 1);
  const format = bySupport ? formatPercent : formatInteger;
  const tickEvery = Math.ceil((tickWidth + TICK_GAP) / cellWidth);
  const shown = windows.indexOf(view.window);
  const option = {
    grid: { left: namesWidth, right: 8, top: 0, bottom: AXIS_HEIGHT },
    visualMap: {
      // Cells too narrow for their numbers need a key.
      show: !isLabelled,
      orient: "horizontal",
      left: 0,
      bottom: 0,
      itemWidth: 10,
      itemHeight: namesWidth / 3,
      hoverLink: false,
      text: [format(highest), "0"],
      textStyle: { color: colour("muted"), fontSize: 11 },
      min: 0,
      max: highest,
      inRange: { color: [colour("heat-low"), colour("heat-high")] },
    },
    xAxis: {
      ...axisStyle(),
      type: "category",
      data: windows.map((window) => ({
        value: window.tick,
        textStyle: window === view.window ? { color: colour("accent"), fontWeight: "bold" } : {},
      })),
      axisLabel: {
        color: colour("muted"),
        fontSize: 11,
        interval: (index: number): boolean => (index - shown) % tickEvery === 0,
      },
    },
    yAxis: {
      ...axisStyle(),
      type: "category",
      inverse: true,
      data: trends.map(({ items }) => labelText(rowName(page, items, namesWidth))),
      axisLabel: {
        color: colour("text"),
        fontSize: 11,
        lineHeight: 12,
        interval: 0,
        width: namesWidth - 12,
        overflow: "truncate",
      },
      splitLine: { show: true, lineStyle: { color: colour("line") } },
    },
    series: {
      type: "heatmap",
      progressive: 0,
      data: cells.map(({ row, column }, index) => ({
        value: [column, row, values[index]],
        label: { color: colour(values[index] > highest * 0.6 ? "card" : "text") },
      })),
      itemStyle: {
        borderColor: colour("card"),
        borderWidth: cellWidth > 8 ? 2 : 0,
        borderRadius: cellWidth > 8 ? 5 : 0,
      },
      label: {
        show: isLabelled,
        fontSize: 11,
        formatter: ({ dataIndex }: Mark): string => format(values[dataIndex]),
      },
    },
  };
  return {
    option,
    describe({ dataIndex }: Mark): string[] {
      const { row, column, count, support } = cells[dataIndex];
      const amount = `${counted(count, "basket")} (${formatPercent(support)})`;
      return [namesOf(page.data, trends[row].items), `${windows[column].name} · ${amount}`];
    },
    choose: ({ dataIndex }: Mark): void => page.showWindow(cells[dataIndex].column),
  };
}

/** One line if the names fit, or else half of them on each of two. */
function rowName({ data }: Page, items: readonly number[], width: number): string {
  const names = namesOf(data, items);
  if (items.length === 1 || names.length * LETTER < width) return names;
  const half = Math.ceil(items.length / 2);
  return `${namesOf(data, items.slice(0, half))}\n+ ${namesOf(data, items.slice(half))}`;
}
