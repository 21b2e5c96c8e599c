package io.flinkmpc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.flinkmpc.testing.Collected;
import io.flinkmpc.testing.TestCluster;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import org.apache.flink.api.common.JobExecutionResult;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.MemorySize;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.types.Row;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.ValueSource;

/** Each primitive against plain loops, with linear load, on equal keys and on skewed ones. */
@ParameterizedClass(name = "{0} keys")
@ValueSource(ints = {1, 3000})
class MpcPrimitivesTest {
    private static final int WORKERS = 5;
    private static final int ROWS = 10_000;
    private static final List<String> KEY = List.of("key");

    private final MpcPrimitives primitives = MpcPrimitives.withParallelism(WORKERS);
    private final List<Row> data = new ArrayList<>();
    private StreamExecutionEnvironment environment;
    private DataStream<Row> rows;

    @Parameter private int keys;

    @BeforeEach
    void makeRows() {
        Random random = new Random(keys);
        for (long id = 0; id < ROWS; id++) {
            String key = "key " + (int) Math.pow(keys, random.nextDouble()) * 7;
            data.add(Row.of(id, keys > 1 && id % 50 == 0 ? null : key, 1 + random.nextLong(10)));
        }
        Configuration options = new Configuration();
        options.set(MpcOptions.HEAP_BUDGET, MemorySize.parse("32 kb"));
        environment = TestCluster.environment(WORKERS, options);
        rows = stream(data);
    }

    @Test
    void sumByKey() throws Exception {
        Map<String, Long> sums = new HashMap<>();
        Map<String, Long> mixed = new HashMap<>();
        data.forEach(row -> sums.merge(key(row), number(row, 2), Long::sum));
        data.forEach(row -> mixed.merge(key(row), number(row, 0), (left, right) -> left ^ right));
        Collected xor =
                Collected.from(
                        primitives.<Long>sumByKey(rows, KEY, "id", (left, right) -> left ^ right));

        assertThat(pairs(run(primitives.sumByKey(rows, KEY, "amount"), 1.2))).isEqualTo(sums);
        assertThat(pairs(xor.rows())).isEqualTo(mixed);
    }

    @Test
    void multiNumbering() throws Exception {
        List<Row> numbered = run(primitives.multiNumbering(rows, KEY), 2);

        assertCarriesTheInput(numbered);
        for (List<Row> group : grouped(numbered, row -> String.valueOf(key(row))).values()) {
            assertThat(group.stream().map(row -> number(row, 3)).sorted().toList())
                    .isEqualTo(LongStream.rangeClosed(1, group.size()).boxed().toList());
        }
    }

    @Test
    void sort() throws Exception {
        List<Row> sorted = run(primitives.sort(rows, KEY), 1.5);

        assertCarriesTheInput(sorted);
        assertThat(sorted).isSortedAccordingTo(byKey());
    }

    @Test
    void prefixSums() throws Exception {
        List<Row> summed = run(primitives.prefixSums(rows, List.of("key", "id"), "amount"), 1.5);

        List<Row> expected = new ArrayList<>();
        long sum = 0;
        for (Row row : data.stream().sorted(byKey()).toList()) {
            sum += number(row, 2);
            expected.add(Row.join(row, Row.of(sum)));
        }
        assertThat(summed).isEqualTo(expected);
    }

    @Test
    void multiSearch() throws Exception {
        List<Row> few = data.stream().filter(row -> number(row, 0) % 25 == 0).toList();
        TreeSet<String> known =
                few.stream()
                        .map(MpcPrimitivesTest::key)
                        .filter(key -> key != null)
                        .collect(Collectors.toCollection(TreeSet::new));
        Collected inclusive =
                Collected.from(primitives.multiSearchInclusive(rows, "key", stream(few), "key"));
        List<Row> strict = run(primitives.multiSearch(rows, "key", stream(few), "key"), 1.5);

        assertPredecessors(strict, known::lower);
        assertPredecessors(inclusive.rows(), known::floor);
    }

    @Test
    void semiJoin() throws Exception {
        List<Row> filter = data.subList(0, ROWS / 2);
        Set<String> known = filter.stream().map(MpcPrimitivesTest::key).collect(Collectors.toSet());

        assertThat(byId(run(primitives.semiJoin(rows, KEY, stream(filter), KEY), 1.5)))
                .isEqualTo(
                        data.stream()
                                .filter(row -> key(row) != null && known.contains(key(row)))
                                .toList());
    }

    @Test
    void danglingRemovalAndOutputSize() throws Exception {
        // Amounts are ids too, so a row with a small id links its key to all rows with that amount.
        List<Row> links = data.stream().filter(row -> number(row, 0) % 3 != 0).toList();
        String rule = "Q(k) :- R(_, k, _), S(x, k, _), R(_, _, x)";
        Map<String, DataStream<Row>> inputs = Map.of("R", rows, "S", stream(links));
        Survivors survivors = primitives.removeDangling(rule, inputs);
        List<Collected> left =
                List.of(0, 1, 2).stream()
                        .map(atom -> Collected.from(survivors.rows(atom)))
                        .toList();
        MpcResult<Row> size = primitives.outputSize(rule, inputs);
        Collected count = Collected.from(size);
        JobExecutionResult job = environment.execute();

        List<Row> middle =
                links.stream().filter(row -> number(row, 0) <= 10 && key(row) != null).toList();
        List<Row> first =
                data.stream()
                        .filter(row -> middle.stream().anyMatch(link -> key(link).equals(key(row))))
                        .toList();
        List<Row> last =
                data.stream()
                        .filter(
                                row ->
                                        middle.stream()
                                                .anyMatch(
                                                        link -> number(link, 0) == number(row, 2)))
                        .toList();
        long out = 0;
        for (Row link : middle) {
            out +=
                    data.stream().filter(row -> key(link).equals(key(row))).count()
                            * data.stream()
                                    .filter(row -> number(link, 0) == number(row, 2))
                                    .count();
        }
        assertThat(left.stream().map(atom -> byId(atom.rows())))
                .containsExactly(first, middle, last);
        assertThat(count.rows()).containsExactly(Row.of(out));
        assertLinear(survivors.report(job), 1.5);
        assertLinear(size.report(job), 1.5);
    }

    @Test
    void parallelPacking() throws Exception {
        double capacity = keys == 1 ? 10 : 1000;
        List<Row> packed = run(primitives.parallelPacking(rows, "amount", capacity), 1.1);

        assertCarriesTheInput(packed);
        TreeMap<Long, Long> sums = new TreeMap<>();
        packed.forEach(row -> sums.merge(number(row, 3), number(row, 2), Long::sum));
        assertThat(List.of(sums.firstKey(), sums.lastKey())).containsExactly(0L, sums.size() - 1L);
        assertThat(sums.values()).allMatch(sum -> sum <= capacity);
        assertThat(sums.values().stream().filter(sum -> sum < capacity / 2)).hasSizeLessThan(2);
    }

    @Test
    void aSizeAboveTheCapacityIsAnError() {
        assertThatThrownBy(() -> Collected.run(primitives.parallelPacking(rows, "amount", 9)))
                .rootCause()
                .hasMessageContainingAll("at most the capacity", "(amount, BIGINT)", "holds 10");
    }

    @Test
    void serverAllocation() throws Exception {
        List<Row> allocated = run(primitives.serverAllocation(rows, KEY, "amount"), 2);

        assertCarriesTheInput(allocated);
        long next = 0;
        Map<Long, List<Row>> ranges = new TreeMap<>(grouped(allocated, row -> number(row, 3)));
        for (List<Row> range : ranges.values()) {
            long servers = range.stream().mapToLong(row -> number(row, 2)).max().orElseThrow();
            assertThat(range.stream().map(row -> Row.project(row, new int[] {1, 3, 4})).distinct())
                    .containsExactly(Row.of(key(range.get(0)), next, next + servers - 1));
            next += servers;
        }
        assertThat(ranges).hasSameSizeAs(grouped(data, row -> String.valueOf(key(row))));
    }

    private List<Row> run(MpcResult<Row> result, double shares) throws Exception {
        Collected collected = Collected.from(result);
        assertLinear(result.report(environment.execute()), shares);
        return collected.rows();
    }

    private static void assertLinear(LoadReport report, double shares) {
        assertThat((double) report.peakLoad()).isLessThanOrEqualTo(shares * report.in() / WORKERS);
    }

    private void assertCarriesTheInput(List<Row> result) {
        assertThat(byId(result).stream().map(row -> Row.project(row, new int[] {0, 1, 2})).toList())
                .isEqualTo(data);
    }

    private void assertPredecessors(List<Row> found, Function<String, String> predecessor) {
        assertCarriesTheInput(found);
        for (Row row : found) {
            String expected = key(row) == null ? null : predecessor.apply(key(row));
            assertThat(row.getField(4)).isEqualTo(expected);
            assertThat(Row.project(row, new int[] {3, 4, 5}))
                    .isEqualTo(expected == null ? new Row(3) : data.get((int) number(row, 3)));
        }
    }

    private DataStream<Row> stream(List<Row> some) {
        return TestCluster.stream(
                environment,
                Types.ROW_NAMED(
                        new String[] {"id", "key", "amount"}, Types.LONG, Types.STRING, Types.LONG),
                List.copyOf(some));
    }

    private static Map<String, Long> pairs(List<Row> result) {
        return result.stream()
                .collect(Collectors.toMap(row -> row.getFieldAs(0), row -> number(row, 1)));
    }

    private static <K> Map<K, List<Row>> grouped(List<Row> result, Function<Row, K> group) {
        return result.stream().collect(Collectors.groupingBy(group));
    }

    private static List<Row> byId(List<Row> result) {
        return result.stream().sorted(Comparator.comparing(row -> number(row, 0))).toList();
    }

    private static Comparator<Row> byKey() {
        return Comparator.comparing(
                MpcPrimitivesTest::key, Comparator.nullsFirst(Comparator.naturalOrder()));
    }

    private static String key(Row row) {
        return row.getFieldAs(1);
    }

    private static long number(Row row, int column) {
        return row.<Long>getFieldAs(column);
    }
}
