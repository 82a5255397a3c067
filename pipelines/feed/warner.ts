import type { Ports } from "../../infra/ports.js";
import type { Warning } from "../../schemas/data/status.js";
import { messageOf } from "../../schemas/errors.js";
import { repeat } from "../job/waiting.js";
import type { Notices } from "../topics/notices.js";
import { Throttle } from "./throttle.js";
import { type About, warningsOf } from "./warnings.js";

const LOOK_EVERY_MS = 1000;

/** Logs a job's warnings as they appear and change. */
export class Warner {
  private readonly throttles: Map<string, Throttle> = new Map();
  private readonly unreadable: Throttle = new Throttle();

  constructor(
    private readonly ports: Ports,
    private readonly notices: Notices,
    private readonly about: About,
    private readonly signal: AbortSignal,
  ) {}

  /** `onLook` is told of each warning that stands, and of when it last changed. */
  watch(onLook: (standing: Map<Warning["kind"], number>) => void = () => {}): Promise<void> {
    return repeat(this.ports.clock, LOOK_EVERY_MS, this.signal, async () => onLook(await this.look(false)));
  }

  /** Notices that cannot be read are a warning themselves, and stop nothing. */
  async refresh(): Promise<void> {
    const { ports, notices, signal } = this;
    await notices.refresh(signal).catch((error: unknown) => {
      const message = `Late rows and misuse may go unreported here, as the job's notices cannot be read. ${messageOf(error)}`;
      if (!signal.aborted && this.unreadable.isDue(message, ports.clock.now(), false))
        ports.log.warn(message);
    });
  }

  /** With `isLast`, nothing is held back for later. */
  async look(isLast: boolean): Promise<Map<Warning["kind"], number>> {
    const { ports, notices, signal, throttles } = this;
    await this.refresh();
    const standing = new Map<Warning["kind"], number>();
    for (const { message, ...fields } of signal.aborted ? [] : warningsOf(notices, this.about)) {
      const throttle = throttles.get(fields.kind) ?? new Throttle();
      throttles.set(fields.kind, throttle);
      if (throttle.isDue(message, ports.clock.now(), isLast))
        ports.log[fields.kind === "waiting" ? "info" : "warn"](message, fields);
      standing.set(fields.kind, throttle.passedAt);
    }
    return standing;
  }
}
