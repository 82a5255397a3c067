// The parts of kafkajs 2.2.4 that we mend or call. package.json pins that exact version.

declare module "kafkajs/src/network/requestQueue/index.js" {
  export default class RequestQueue {
    pending: unknown[];
    inflight: Map<number, { entry: { apiName: string } }>;
    push(request: { entry: object; expectResponse: true; requestTimeout: null; sendRequest(): void }): void;
    maybeThrottle(ms: number): void;
    scheduleCheckPendingRequests(): void;
  }
}

declare module "kafkajs/src/network/connection.js" {
  export default class Connection {
    socket?: import("node:net").Socket;
    requestQueue: import("kafkajs/src/network/requestQueue/index.js").default;
    chunks: Buffer[];
    bytesBuffered: number;
    bytesNeeded: number;
    authHandlers: object | null;
    processData(piece: Buffer): void;
    clientId: string;
    authenticate(): Promise<void>;
    failIfNotConnected(): void;
    nextCorrelationId(): number;
    isConnected(): boolean;
    connect(): Promise<boolean>;
    rejectRequests(error: Error): void;
    broker: string;
  }
}

declare module "kafkajs/src/broker/saslAuthenticator/index.js" {
  export default class SaslAuthenticator {
    connection: { broker: string; disconnect(): Promise<unknown> };
    authenticate(): Promise<void>;
  }
}

declare module "kafkajs/src/cluster/brokerPool.js" {
  export default class BrokerPool {
    getNodeIds(): string[];
    findBroker(node: { nodeId: string }): Promise<unknown>;
    withBroker(ask: (node: { nodeId: string; broker: unknown }) => Promise<unknown>): Promise<unknown>;
  }
}

declare module "kafkajs/src/consumer/consumerGroup.js" {
  export default class ConsumerGroup {
    memberId: string | null;
    cluster: import("kafkajs").Cluster;
    fetch(nodeId: string): Promise<unknown[]>;
    heartbeat(options: { interval: number }): Promise<void>;
  }
}
