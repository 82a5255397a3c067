export const SASL_MECHANISMS = ["plain", "scram-sha-256", "scram-sha-512"] as const;

/** Where Kafka is. Each option is the command line's flag of the same name, or a `BASKETFLOW_` variable. */
export interface ConnectionOptions {
  brokers?: string | readonly string[];
  /** A Confluent-compatible schema registry's URL, or `none`. */
  registry?: string;
  tls?: boolean;
  /** Paths of PEM files. */
  tlsCa?: string;
  tlsCert?: string;
  tlsKey?: string;
  saslMechanism?: (typeof SASL_MECHANISMS)[number];
  saslUsername?: string;
  saslPasswordFile?: string;
  /** Path of a PEM file of authorities to trust for an `https` registry. */
  registryCa?: string;
  registryUsername?: string;
  registryPasswordFile?: string;
  /** For the topics that basketflow creates; the broker's default when absent. */
  replicationFactor?: number;
}
