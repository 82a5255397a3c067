import type { ResumePoint } from "../messages.js";

/** The watermarks that the rows can be read again from. Each begins a spell, which lasts until the next. */
export class ResumePoints {
  private readonly bySpell: Map<number, ResumePoint>;
  /** For each recent horizon, where to read from to get every basket that was open or remembered there. */
  private readonly byHorizon: { readonly horizon: number; readonly resume: ResumePoint }[];

  constructor(start: ResumePoint) {
    this.bySpell = new Map([[0, start]]);
    this.byHorizon = [{ horizon: -Infinity, resume: start }];
  }

  /** `spell` begins at `point`, and no basket that is left began before `oldestSpell`. */
  add(spell: number, point: ResumePoint, oldestSpell: number): void {
    this.bySpell.set(spell, point);
    for (const older of this.bySpell.keys()) {
      if (older >= oldestSpell) break;
      this.bySpell.delete(older);
    }
    this.byHorizon.push({ horizon: point.watermark, resume: this.bySpell.get(oldestSpell) as ResumePoint });
  }

  /** Where to read from to get every basket timed at or after `time`, which must never go back. */
  forTimesFrom(time: number): ResumePoint {
    while (this.byHorizon[1]?.horizon <= time) this.byHorizon.shift();
    return this.byHorizon[0].resume;
  }
}
