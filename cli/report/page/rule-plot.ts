import { rampOf } from "../../charts/palette.js";
import { counted, formatMeasure, formatPercent, formatShare } from "../../output/format.js";
import type { RuleRow } from "../report-data.js";
import { axisStyle, colour, createChart, type Drawing, type Mark } from "./chart.js";
import { card } from "./dom.js";
import { namesOf, type Page, type Panel, type View } from "./view.js";

const BANDS = 5;

export function createRulePlot(page: Page): Panel {
  const chart = createChart("Rules plotted by support and confidence, and coloured by lift");
  const { node, say } = card("rule-plot", "How common, how sure, how surprising", [], chart.node);
  return {
    node,
    show(view: View): void {
      node.hidden = view.rules.length === 0;
      if (node.hidden) return;
      say(
        "Each dot is a rule. Further right is more common, higher is more certain, and lift is how far it beats chance.",
      );
      chart.draw(drawRules(view, page));
    },
  };
}

/** The rules of one large group often fall on the very same spot, where the first stands for them all. */
function distinctDots(rules: readonly RuleRow[]): RuleRow[] {
  const dots = new Map<string, RuleRow>();
  for (const rule of rules) {
    const spot = `${rule[0]} ${rule[1]} ${rule[2]}`;
    if (!dots.has(spot)) dots.set(spot, rule);
  }
  return [...dots.values()];
}

/** Rules by rising lift, in bands of about equal size. One colour a band lets the library draw each in one stroke. */
function bandsByLift(rules: readonly RuleRow[]): RuleRow[][] {
  const bands: RuleRow[][] = [];
  let lastLift = "";
  for (const [index, rule] of rules.toSorted((a, b) => a[2] - b[2]).entries()) {
    const lift = formatMeasure(rule[2]);
    if (index >= (bands.length * rules.length) / BANDS && lift !== lastLift) bands.push([]);
    bands[bands.length - 1].push(rule);
    lastLift = lift;
  }
  return bands;
}

function bandName(band: RuleRow[], index: number): string {
  const range = new Set([band[0], band[band.length - 1]].map(([, , lift]) => formatMeasure(lift)));
  return `${index === 0 ? "Lift " : ""}${[...range].join(" – ")}`;
}

/** Most rules sit just above the threshold, where a linear scale over a wide range would pile them up. */
function supportScale(rules: readonly RuleRow[], baskets: number): object {
  const low = rules.reduce((least, [count]) => Math.min(least, count), Infinity) / baskets;
  const high = rules.reduce((most, [count]) => Math.max(most, count), 0) / baskets;
  if (high < low * 20) return { name: "Support" };
  return { name: "Support (log scale)", type: "log", min: low / 1.1, max: Math.min(1, high * 1.1) };
}

function drawRules({ rules, window }: View, page: Page): Drawing {
  const dots = distinctDots(rules);
  const bands = bandsByLift(dots);
  const colours = rampOf(bands.length);
  const ruleAt = ({ seriesIndex = 0, dataIndex }: Mark): RuleRow => bands[seriesIndex][dataIndex];
  const axis = {
    ...axisStyle(),
    scale: true,
    nameLocation: "middle",
    axisLabel: { color: colour("muted"), formatter: formatShare, hideOverlap: true },
  };
  const option = {
    grid: { left: 60, right: 24, top: 48, bottom: 48 },
    legend: { top: 0, right: 16, itemWidth: 10, itemHeight: 10, textStyle: { color: colour("muted") } },
    xAxis: { ...axis, ...supportScale(dots, window.baskets), nameGap: 30 },
    yAxis: {
      ...axis,
      name: "Confidence",
      nameGap: 44,
      max: rules.some((rule) => rule[1] > 0.9) ? 1 : undefined,
    },
    series: bands.map((band, index) => ({
      type: "scatter",
      name: bandName(band, index),
      data: band.map(([count, confidence]) => [count / window.baskets, confidence]),
      large: true,
      progressive: 0,
      clip: false,
      symbolSize: dots.length > 5000 ? 5 : 9,
      itemStyle: { color: colours[index], opacity: 0.8 },
    })),
  };
  return {
    option,
    describe(mark: Mark): string[] {
      const [count, confidence, lift, left, right] = ruleAt(mark);
      return [
        `${namesOf(page.data, left)} → ${namesOf(page.data, right)}`,
        `${counted(count, "basket")} · confidence ${formatPercent(confidence, 1)} · lift ${formatMeasure(lift)}`,
      ];
    },
    choose: (mark: Mark): void => page.searchFor(ruleAt(mark)[3].concat(ruleAt(mark)[4])),
  };
}
