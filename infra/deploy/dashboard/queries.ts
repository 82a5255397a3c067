export const CHOSEN = 'pipeline=~"$pipeline"';

export const metric = (name: string, ...filters: string[]): string =>
  `basketflow_${name}{${[CHOSEN, ...filters].join(", ")}}`;
export const rate = (name: string, ...filters: string[]): string =>
  `rate(${metric(name, ...filters)}[$__rate_interval])`;
// During a rebalance two processes may report one partition.
export const perPartition = (name: string): string => `max by (pipeline, partition) (${metric(name)})`;

/** A line for each job, and for each value of `label`. Jobs are never added up. */
export function byJob(expr: string, label: string = "", name: string = ""): Record<string, string> {
  const legend = ["{{pipeline}}", label && `{{${label}}}`, name].filter(Boolean).join(" ");
  return { [legend]: `sum by (pipeline${label && `, ${label}`}) (${expr})` };
}

export const aMinute = (name: string): string => `60 * ${rate(name)}`;
/** For a tile that should clear by itself, as the alerts do. */
export const lately = (name: string, ...filters: string[]): string =>
  `round(sum(increase(${metric(name, ...filters)}[10m])))`;
export const byPartition = (name: string): Record<string, string> => ({
  "{{pipeline}} {{partition}}": perPartition(name),
});
