import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.util.Map;
import java.util.Properties;
import java.util.concurrent.CountDownLatch;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.streams.KafkaStreams;
import org.apache.kafka.streams.KeyValue;
import org.apache.kafka.streams.StreamsBuilder;
import org.apache.kafka.streams.kstream.Consumed;
import org.apache.kafka.streams.kstream.Grouped;
import org.apache.kafka.streams.kstream.Materialized;
import org.apache.kafka.streams.state.Stores;

/** Counts single actors with Kafka Streams. Arguments: brokers, topic, a new application id, how many rows. */
public class CountActors {
  /** The registry's header, then the version and the kind. */
  private static final int BASKET_AT = 7;

  public static void main(String[] args) throws Exception {
    var settings = new Properties();
    // What its documentation advises for throughput.
    settings.putAll(Map.of(
        "bootstrap.servers", args[0],
        "application.id", args[2],
        "state.dir", Files.createTempDirectory("count-actors").toString(),
        "num.stream.threads", Runtime.getRuntime().availableProcessors(),
        "topology.optimization", "all",
        "statestore.cache.max.bytes", 256L << 20,
        "producer.batch.size", 200_000,
        "producer.linger.ms", 100,
        "producer.compression.type", "lz4",
        "consumer.fetch.min.bytes", 100_000));
    var uncounted = new CountDownLatch(Integer.parseInt(args[3]));
    var builder = new StreamsBuilder();
    builder.stream(args[1], Consumed.with(Serdes.ByteArray(), Serdes.ByteArray()))
        .filter((key, value) -> key != null)
        .map((key, value) -> KeyValue.pair(actorIn(value), new byte[0]))
        .groupByKey(Grouped.with(Serdes.String(), Serdes.ByteArray()))
        .aggregate(
            () -> 0L,
            (actor, nothing, count) -> {
              uncounted.countDown();
              return count + 1;
            },
            Materialized.<String, Long>as(Stores.inMemoryKeyValueStore("counts")).withValueSerde(Serdes.Long()));
    new KafkaStreams(builder.build(settings), settings).start();
    uncounted.await();
    // It is spared writing out its cache, and leaving its group.
    Runtime.getRuntime().halt(0);
  }

  private static String actorIn(byte[] row) {
    var bytes = ByteBuffer.wrap(row).position(BASKET_AT);
    int basketLength = (int) varint(bytes);
    bytes.position(bytes.position() + basketLength);
    if (varint(bytes) == 1) varint(bytes);
    varint(bytes);
    int length = (int) varint(bytes);
    return new String(row, bytes.position(), length, StandardCharsets.UTF_8);
  }

  private static long varint(ByteBuffer bytes) {
    long doubled = 0;
    for (int shift = 0; ; shift += 7) {
      byte next = bytes.get();
      doubled |= (long) (next & 0x7f) << shift;
      if (next >= 0) return doubled >> 1;
    }
  }
}
