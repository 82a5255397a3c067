import type { Clock } from "./input.js";
import type { Window } from "./results.js";

export interface MemberStatus {
  readonly role: "ingester" | "worker" | "reconciler";
  /** `basketflow-<host name>-<process id>`. */
  readonly client: string;
  readonly host: string;
  /** A member with none is standing by. */
  readonly partitions: readonly number[];
}

export interface PartitionStatus {
  readonly partition: number;
  /** Records that its worker, or on a user's topic its ingester, has not read. */
  readonly lag: number;
  /** Every window that ends by this time has closed here. Null before the first, and after the end. */
  readonly watermark: number | null;
  readonly hasEnded: boolean;
}

/** Something about a job's rows that makes a count wrong or short, or keeps a window from coming. */
export interface Warning {
  readonly kind:
    | "late"
    | "future"
    | "seconds"
    | "microseconds"
    | "untimed"
    | "undecodable"
    | "itemless"
    | "tombstones"
    | "retractions"
    | "lost"
    | "session"
    | "spread"
    | "stuck"
    | "stopped"
    | "waiting";
  /** The cause and the cure. */
  readonly message: string;
  /** How many rows it is about, where they are counted. */
  readonly rows?: number;
  /** For late rows: the latest windows that lack some, each being the first that holds their basket. */
  readonly windows?: readonly { readonly window: Window; readonly rows: number }[];
}

/** A job as its processes last committed it, which they do twice a second. */
export interface JobStatus {
  readonly job: string;
  readonly topic: string;
  readonly clock: Clock;
  /** The stored options, by name. */
  readonly settings: Readonly<Record<string, string | readonly string[] | boolean>>;
  readonly members: readonly MemberStatus[];
  readonly partitions: readonly PartitionStatus[];
  /** On a user's topic: the records of `<job>.rows` that the workers have not read. */
  readonly rowsLag?: number;
  /** The partitions that the next window is waiting for, when others have got further. */
  readonly holdingBack: readonly number[];
  /** `all` stands for the one window of `--window all`. */
  readonly lastWindow: Window | "all" | null;
  readonly hasEnded: boolean;
  /** Records in `<job>.dead-letters`. */
  readonly deadLetters: number;
  readonly warnings: readonly Warning[];
}

export interface JobEntry {
  readonly job: string;
  readonly topic: string;
  readonly window: string;
  /** `half deleted` has lost its results, and `unreadable` has settings that this release cannot read. */
  readonly state: "running" | "stopped" | "ended" | "half deleted" | "unreadable";
}

/** What a job has in Kafka. */
export interface JobParts {
  readonly topics: readonly string[];
  readonly groups: readonly string[];
}
