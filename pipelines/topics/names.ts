export type Role = "worker" | "reconciler";
/** A process that is a worker also ingests. */
export type Stage = Role | "ingester";
export const STAGES_OF_A_JOB: readonly Stage[] = ["ingester", "worker", "reconciler"];

export interface JobTopics {
  readonly settings: string;
  readonly candidates: string;
  readonly requests: string;
  readonly counts: string;
  readonly results: string;
  readonly deadLetters: string;
  readonly notices: string;
  // Only some jobs have the rest.
  readonly snapshots: string;
  readonly early: string;
  readonly earlyRequests: string;
  readonly earlyCounts: string;
}

export function topicsOf(job: string): JobTopics {
  return {
    settings: `${job}.settings`,
    candidates: `${job}.candidates`,
    requests: `${job}.requests`,
    counts: `${job}.counts`,
    results: `${job}.results`,
    deadLetters: `${job}.dead-letters`,
    notices: `${job}.notices`,
    snapshots: `${job}.snapshots`,
    early: `${job}.early`,
    earlyRequests: `${job}.early-requests`,
    earlyCounts: `${job}.early-counts`,
  };
}

export function groupOf(job: string, role: Stage): string {
  return `${job}.${role}s`;
}

/** Of a job on a user's own topic. */
export function rowsOf(job: string): string {
  return `${job}.rows`;
}

export function journalOf(topic: string): string {
  return `${topic}.replays`;
}
