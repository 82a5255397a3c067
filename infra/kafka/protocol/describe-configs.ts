import { errorOfCode, KAFKA_ERROR } from "./refusal.js";
import { type Api, agreeVersion, ask, type RawBroker } from "./request.js";

const DESCRIBE_CONFIGS: Api = { name: "DescribeConfigs", key: 32, oldest: 1, newest: 2, flexibleFrom: 4 };
const RESOURCE_TYPE = { topic: 2, broker: 4 };

/** Some settings of a topic, or of the broker that is asked. Null if it will not show them to this user. */
export async function describeConfigs(
  broker: RawBroker,
  { topic, names }: { readonly topic?: string; readonly names: readonly string[] },
): Promise<Map<string, string> | null> {
  if ((await agreeVersion(broker, DESCRIBE_CONFIGS)) === null) return null;
  const [{ code, reason, settings }] = await ask(broker, {
    api: DESCRIBE_CONFIGS,
    write(out): void {
      out.count(1).writeInt8(topic === undefined ? RESOURCE_TYPE.broker : RESOURCE_TYPE.topic);
      out.string(topic ?? String(broker.nodeId)).count(names.length);
      for (const name of names) out.string(name);
      // No synonyms.
      out.writeInt8(0);
    },
    read(answer) {
      // Passes over the throttle time, and further on over each setting's synonyms.
      answer.skip(4);
      return answer.structs(() => {
        const [code, reason, _type, _name] = [
          answer.int16(),
          answer.string(),
          answer.skip(1),
          answer.string(),
        ];
        const settings = answer.structs(() => {
          const [name, value, _flags] = [answer.string(), answer.string(), answer.skip(3)];
          answer.structs(() => [answer.string(), answer.string(), answer.skip(1)]);
          return [name, value] as const;
        });
        return { code, reason, settings };
      });
    },
  });
  if (code === KAFKA_ERROR.topicDenied || code === KAFKA_ERROR.clusterDenied) return null;
  if (code !== 0) throw errorOfCode(code, { topic, reason });
  return new Map(settings);
}
