// Moves records with kafkajs and nothing else. Arguments: produce or consume, brokers, topic, records, bytes.
import kafkajs from "kafkajs";

const PARTITIONS = 8;
const RECORDS_A_SEND = 2000;
const ROWS_A_TITLE = 4;

const [role, brokers, topic, ...numbers] = process.argv.slice(2);
const [records, bytes] = numbers.map(Number);
const kafka = new kafkajs.Kafka({ brokers: [brokers], logLevel: kafkajs.logLevel.NOTHING });

async function produce(): Promise<void> {
  const [admin, producer] = [kafka.admin(), kafka.producer()];
  await Promise.all([admin.connect(), producer.connect()]);
  await admin.createTopics({ topics: [{ topic, numPartitions: PARTITIONS }], waitForLeaders: false });
  const value = Buffer.alloc(bytes, "row");
  let sending: Promise<unknown> = Promise.resolve();
  for (let first = 0; first < records; first += RECORDS_A_SEND) {
    // With partition numbers given, kafkajs's slow hash is not used.
    const messages = Array.from({ length: Math.min(RECORDS_A_SEND, records - first) }, (_, index) => {
      const title = Math.floor((first + index) / ROWS_A_TITLE);
      return { partition: title % PARTITIONS, key: `tt${1_000_000 + title}`, value };
    });
    await sending;
    sending = producer.send({ topic, messages, acks: -1 });
  }
  await sending;
}

async function consume(): Promise<void> {
  const consumer = kafka.consumer({ groupId: topic });
  await consumer.connect();
  await consumer.subscribe({ topic, fromBeginning: true });
  let seen = 0;
  await new Promise<void>((resolve, reject) => {
    const eachBatch: kafkajs.EachBatchHandler = async ({ batch }) => {
      seen += batch.messages.length;
      if (seen >= records) resolve();
    };
    consumer.run({ eachBatch }).catch(reject);
  });
}

await (role === "produce" ? produce() : consume());
process.exit();
