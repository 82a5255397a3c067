declare module "kafkajs/src/broker/index.js" {
  export interface Exchange {
    readonly response: { parse(decoded: unknown): Promise<unknown> };
  }

  export default class Broker {
    lookupRequest(...api: unknown[]): (options: unknown) => Exchange;
    metadata(topics?: string[]): Promise<unknown>;
  }
}
