package io.flinkmpc;

import io.flinkmpc.binding.BoundProgram;
import io.flinkmpc.binding.PrimitiveBinder;
import io.flinkmpc.binding.RowDecoder;
import io.flinkmpc.binding.RuleBinder;
import io.flinkmpc.binding.Schema;
import io.flinkmpc.binding.SurvivorWriter;
import io.flinkmpc.core.query.AggregateFunction;
import io.flinkmpc.core.query.HeadTerm;
import io.flinkmpc.core.query.Rule;
import io.flinkmpc.planner.logical.JobTraits;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.BiFunction;
import org.apache.flink.api.common.functions.ReduceFunction;
import org.apache.flink.api.common.serialization.SerializerConfig;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.types.Row;

/**
 * The primitives of Hu and Yi, section 2, as operators on bounded streams. Each takes a constant
 * number of rounds, and no worker receives much more than its share of the input, even when all
 * keys are equal.
 *
 * <p>Inputs are streams of {@code Row}s, tuples or POJOs, and columns are named by their fields
 * ({@code f0}, {@code f1} and so on where they have no other names). Results are rows; a new column
 * whose name is taken gets the suffix {@code _2}. NULL is a key like any other, except in joins.
 */
public final class MpcPrimitives {
    private final int workers;

    private MpcPrimitives(int workers) {
        this.workers = workers;
    }

    /** The primitives on p workers. */
    public static MpcPrimitives withParallelism(int workers) {
        return new MpcPrimitives(PlannedJob.checkWorkers(workers));
    }

    /** One row for each key: the key, then SQL's SUM of a numeric column. */
    public MpcResult<Row> sumByKey(DataStream<?> rows, List<String> key, String value) {
        return unary(
                "sum-by-key", rows, (binder, input) -> binder.sumByKey(input, key, value, null));
    }

    /**
     * One row for each key: the key, then a column of any type, combined without its NULLs.
     *
     * @param operator associative and commutative, on the class that the column has in a result
     */
    public <V> MpcResult<Row> sumByKey(
            DataStream<?> rows, List<String> key, String value, ReduceFunction<V> operator) {
        ReduceFunction<V> cleaned = rows.getExecutionEnvironment().clean(operator);
        return unary(
                "sum-by-key", rows, (binder, input) -> binder.sumByKey(input, key, value, cleaned));
    }

    /** Each row, followed by {@code number}: the rows with one key get 1, 2, 3 and so on. */
    public MpcResult<Row> multiNumbering(DataStream<?> rows, List<String> key) {
        return unary("multi-numbering", rows, (binder, input) -> binder.multiNumbering(input, key));
    }

    /**
     * The rows in ascending order, NULL first: each subtask emits its rows in order, and all of
     * them belong before those of the next subtask.
     */
    public MpcResult<Row> sort(DataStream<?> rows, List<String> order) {
        return unary("sample-sort", rows, (binder, input) -> binder.sort(input, order));
    }

    /**
     * Each row, followed by {@code prefix_sum}: SQL's SUM of a column over the rows up to and with
     * it, in ascending order. Rows that tie are taken one after another.
     */
    public MpcResult<Row> prefixSums(DataStream<?> rows, List<String> order, String value) {
        return unary(
                "prefix-sums", rows, (binder, input) -> binder.prefixSums(input, order, value));
    }

    /**
     * Each row of {@code x}, followed by its predecessor: a row of {@code y} with the largest key
     * below its own. That row's columns are named {@code predecessor_...}, and are NULL if there is
     * none. The two keys have the same type, or are both integers.
     */
    public MpcResult<Row> multiSearch(DataStream<?> x, String xKey, DataStream<?> y, String yKey) {
        return search(x, xKey, y, yKey, true);
    }

    /** Like {@link #multiSearch}, but a predecessor's key may also be equal: an "as of" join. */
    public MpcResult<Row> multiSearchInclusive(
            DataStream<?> x, String xKey, DataStream<?> y, String yKey) {
        return search(x, xKey, y, yKey, false);
    }

    /** The rows of {@code left} whose key some row of {@code right} has. NULL matches nothing. */
    public MpcResult<Row> semiJoin(
            DataStream<?> left, List<String> leftKey, DataStream<?> right, List<String> rightKey) {
        StreamInput<?> rows = StreamInput.of("left", left, List.of());
        StreamInput<?> filter = StreamInput.of("right", right, List.of());
        return attach(
                "semi-join",
                binder(left).semiJoin(rows.schema(), leftKey, filter.schema(), rightKey),
                List.of(rows, filter));
    }

    /**
     * Removes the dangling rows of an acyclic join: those that are in none of its results.
     *
     * @param rule the join; its head plays no part
     * @param inputs the rows of each relation
     */
    public Survivors removeDangling(String rule, Map<String, ? extends DataStream<?>> inputs) {
        List<StreamInput<?>> streams = new ArrayList<>();
        new TreeMap<>(inputs)
                .forEach((name, rows) -> streams.add(StreamInput.of(name, rows, List.of())));
        RuleBinder binder =
                new RuleBinder(
                        counting(rule),
                        streams.stream().map(StreamInput::schema).toList(),
                        Map.of());
        SerializerConfig config = serializers(streams.get(0).stream());
        PlannedJob job = plan("remove-dangling", binder.bindSurvivors(workers, config), streams);
        return new Survivors(job.attach(streams, new SurvivorWriter(binder.schemas(), config)));
    }

    /**
     * One row with {@code count}: the number of results of a join, which are never listed if it is
     * acyclic. The job fails if the number does not fit a BIGINT.
     *
     * @param rule the join; its head plays no part
     * @param inputs the rows of each relation
     */
    public MpcResult<Row> outputSize(String rule, Map<String, ? extends DataStream<?>> inputs) {
        MpcJoin join = MpcJoin.of(counting(rule)).parallelism(workers).name("output-size");
        new TreeMap<>(inputs).forEach((name, rows) -> join.input(name, rows));
        return join.build();
    }

    /**
     * Each row, followed by {@code group}, counted from 0. The sizes in a group add up to at most
     * the capacity, and in all groups but one to at least half of it.
     *
     * @param size a numeric column with values above 0 and at most the capacity
     */
    public MpcResult<Row> parallelPacking(DataStream<?> rows, String size, double capacity) {
        return unary(
                "parallel-packing",
                rows,
                (binder, input) -> binder.parallelPacking(input, size, capacity));
    }

    /**
     * Each row, followed by {@code first_server} and {@code last_server}: a range for its
     * subproblem. The ranges are disjoint, start at 0 and leave no gap.
     *
     * @param subproblem the columns that identify a subproblem
     * @param servers an integer column with the length of its range; if rows differ, the largest
     */
    public MpcResult<Row> serverAllocation(
            DataStream<?> rows, List<String> subproblem, String servers) {
        return unary(
                "server-allocation",
                rows,
                (binder, input) -> binder.serverAllocation(input, subproblem, servers));
    }

    private MpcResult<Row> search(
            DataStream<?> x, String xKey, DataStream<?> y, String yKey, boolean strict) {
        StreamInput<?> elements = StreamInput.of("x", x, List.of());
        StreamInput<?> candidates = StreamInput.of("y", y, List.of());
        return attach(
                "multi-search",
                binder(x).multiSearch(elements.schema(), xKey, candidates.schema(), yKey, strict),
                List.of(elements, candidates));
    }

    private MpcResult<Row> unary(
            String name,
            DataStream<?> rows,
            BiFunction<PrimitiveBinder, Schema, BoundProgram> bind) {
        StreamInput<?> input = StreamInput.of("rows", rows, List.of());
        return attach(name, bind.apply(binder(rows), input.schema()), List.of(input));
    }

    private static MpcResult<Row> attach(
            String name, BoundProgram bound, List<StreamInput<?>> inputs) {
        return plan(name, bound, inputs).attach(inputs, bound.writer(RowDecoder::new));
    }

    private static PlannedJob plan(String name, BoundProgram bound, List<StreamInput<?>> inputs) {
        StreamExecutionEnvironment environment = inputs.get(0).stream().getExecutionEnvironment();
        return new PlannedJob(
                name, bound, null, name, JobTraits.MODEL, environment.getConfiguration());
    }

    private PrimitiveBinder binder(DataStream<?> rows) {
        return new PrimitiveBinder(workers, serializers(rows));
    }

    private static SerializerConfig serializers(DataStream<?> rows) {
        return rows.getExecutionEnvironment().getConfig().getSerializerConfig();
    }

    private static Rule counting(String text) {
        Rule rule = Rule.parse(text);
        HeadTerm count = new HeadTerm.Aggregate(AggregateFunction.COUNT, List.of());
        return new Rule(rule.name(), false, List.of(count), rule.atoms(), rule.body());
    }
}
