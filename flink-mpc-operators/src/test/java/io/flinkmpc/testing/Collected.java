package io.flinkmpc.testing;

import io.flinkmpc.MpcResult;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListMap;
import org.apache.flink.api.common.functions.OpenContext;
import org.apache.flink.api.common.functions.RichFlatMapFunction;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.types.Row;
import org.apache.flink.util.Collector;

/** Keeps the rows of a stream in this JVM. A restarted subtask starts its part anew. */
public final class Collected extends RichFlatMapFunction<Row, Row> {
    private static final long serialVersionUID = 1L;
    private static final Map<UUID, Map<Integer, List<Row>>> PARTS = new ConcurrentHashMap<>();

    private final UUID id = UUID.randomUUID();
    private transient List<Row> part;
    private transient List<Row> all;

    public static Collected from(MpcResult<Row> result) {
        return from(result.rows());
    }

    public static Collected from(DataStream<Row> rows) {
        Collected collected = new Collected();
        rows.flatMap(collected, rows.getType())
                .name("collect")
                .setParallelism(rows.getParallelism());
        return collected;
    }

    /** Runs the job of a result, and returns its rows. */
    public static List<Row> run(MpcResult<Row> result) throws Exception {
        Collected collected = from(result);
        result.rows().getExecutionEnvironment().execute();
        return collected.rows();
    }

    /** The rows of subtask 0, then those of subtask 1, and so on. */
    public List<Row> rows() {
        if (all == null) {
            all = PARTS.remove(id).values().stream().flatMap(List::stream).toList();
        }
        return all;
    }

    @Override
    public void open(OpenContext context) {
        part = new ArrayList<>();
        PARTS.computeIfAbsent(id, unused -> new ConcurrentSkipListMap<>())
                .put(getRuntimeContext().getTaskInfo().getIndexOfThisSubtask(), part);
    }

    @Override
    public void flatMap(Row row, Collector<Row> out) {
        Object[] fields = new Object[row.getArity()];
        Arrays.setAll(fields, row::getField);
        part.add(Row.of(fields));
    }
}
