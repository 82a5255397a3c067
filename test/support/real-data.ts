import { existsSync } from "node:fs";
import { resolve } from "node:path";

const folder = process.env.BASKETFLOW_DATA;

/** The real data sets are not ours to ship, so their tests run only where BASKETFLOW_DATA names them. */
export const hasRealData = folder !== undefined && existsSync(folder);

export const realData = (path) => resolve(folder ?? "", path);
