package io.flinkmpc.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.flinkmpc.MpcJoin;
import io.flinkmpc.MpcResult;
import io.flinkmpc.cli.cluster.Cluster;
import io.flinkmpc.cli.cluster.EmbeddedCluster;
import io.flinkmpc.cli.query.ListedJoin;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.api.java.tuple.Tuple2;
import org.apache.flink.configuration.MemorySize;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.streaming.api.functions.sink.v2.DiscardingSink;
import org.apache.flink.types.Row;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

class ListingWatchTest {
    /** No job lists the 10^10 rows of this join, so the note can only come while it runs. */
    @Test
    @Timeout(120)
    void aRunningJobSaysWhyItListsBillionsOfRows(@TempDir Path folder) throws Exception {
        EmbeddedCluster cluster =
                EmbeddedCluster.start(
                        Cluster.jobSettings(Map.of()),
                        2,
                        Optional.of(MemorySize.ofMebiBytes(64)),
                        folder);
        BlockingQueue<String> notes = new LinkedBlockingQueue<>();
        try {
            StreamExecutionEnvironment job = cluster.newJob().setParallelism(2);
            MpcResult<Row> result =
                    MpcJoin.of("Q(a, b) :- R(k, a), R(k, b)")
                            .input(
                                    "R",
                                    job.fromSequence(1, 100_000)
                                            .map(n -> Tuple2.of(0L, n))
                                            .returns(Types.TUPLE(Types.LONG, Types.LONG)))
                            .build();
            result.rows().sinkTo(new DiscardingSink<>());
            try (ListingWatch watch =
                    new ListingWatch(
                            List.of(new ListedJoin("Q", "it must", result::countedRows)),
                            notes::add)) {
                watch.follow(job.executeAsync());

                assertThat(notes.take())
                        .isEqualTo(
                                "Join Q has about 10.0 billion rows or more, and all are being listed: it must");
            }
        } finally {
            cluster.stop();
        }
    }
}
