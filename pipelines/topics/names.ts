export type Role = "worker" | "reconciler";

export interface JobTopics {
  readonly settings: string;
  readonly candidates: string;
  readonly requests: string;
  readonly counts: string;
  readonly results: string;
  readonly deadLetters: string;
  readonly notices: string;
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
  };
}

export function groupOf(job: string, role: Role): string {
  return `${job}.${role}s`;
}

export function journalOf(topic: string): string {
  return `${topic}.replays`;
}
