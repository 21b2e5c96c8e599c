package io.flinkmpc.algorithms.grid;

import io.flinkmpc.local.grouping.RealSum;
import io.flinkmpc.pages.Column;
import io.flinkmpc.pages.Hashes;
import io.flinkmpc.pages.Page;
import io.flinkmpc.primitives.Relation;
import io.flinkmpc.rounds.PlanBuilder;
import io.flinkmpc.rounds.Table;
import io.flinkmpc.rounds.Worker;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.flink.annotation.Internal;

/**
 * The tables in which worker 0 gets what samples say of some relations.
 *
 * @param degrees for each dimension, the rows of {@link OwnedValues#degrees}
 * @param joinSample for each relation a few tuples: a digest of each key, then how many tuples each
 *     stands for. Empty where none was asked for.
 * @param keys the join attributes of each relation
 */
@Internal
public record SampledKeys(
        ValueStatistics values,
        List<Table> degrees,
        List<Table> joinSample,
        List<List<String>> keys) {
    /** Three bytes a key keep the sample small, and confuse one key in some hundreds. */
    private static final int DIGEST_BITS = 24;

    private static final long DIGEST_SEED = -1;

    /**
     * How often the values of a dimension repeat in one relation.
     *
     * @param typical the degree of the value of a random tuple
     * @param largest the largest degree that the sample proves
     */
    public record Repeats(double typical, double largest) {}

    /** Adds the steps. */
    public static SampledKeys of(PlanBuilder plan, List<Relation> relations, boolean samplesJoin) {
        return KeySampling.sample(plan, relations, samplesJoin);
    }

    /** The tables that worker 0 must read. */
    public List<Table> tables() {
        return Stream.of(values.tables(), degrees, joinSample).flatMap(List::stream).toList();
    }

    /** For a dimension, by its holders. */
    public List<Repeats> repeats(Worker worker, int dimension) {
        Page rows = worker.read(degrees.get(dimension)).readAll();
        List<Integer> holders = values.dimensions().get(dimension).holders();
        double[] sizes = values.sizes(worker);
        List<Repeats> repeats = new ArrayList<>();
        for (int holder = 0; holder < holders.size(); holder++) {
            Column tops = rows.column(2 * holder + 1);
            double largest =
                    IntStream.range(0, rows.rows()).mapToDouble(tops::real).reduce(1, Math::max);
            double typical =
                    RealSum.total(rows.column(2 * holder))
                            / Math.max(1, sizes[holders.get(holder)]);
            repeats.add(new Repeats(Math.max(1, Math.min(typical, largest)), largest));
        }
        return repeats;
    }

    /** The samples of an acyclic join. */
    public JoinSample sampleOfJoin(Worker worker) {
        return new JoinSample(
                keys, joinSample.stream().map(table -> worker.read(table).readAll()).toList());
    }

    static Page digests(Page keys) {
        Column[] columns = new Column[keys.width()];
        Arrays.setAll(columns, index -> digestsOfColumn(keys.select(index)));
        return new Page(keys.rows(), columns);
    }

    /** Numbers that are near each other stay so, and take as few bytes on the wire as before. */
    private static Column digestsOfColumn(Page key) {
        Column values = key.column(0);
        long[] digests = Hashes.of(key, DIGEST_SEED);
        for (int row = 0; row < digests.length; row++) {
            if (values.isWord(row)) {
                digests[row] = values.word(row) + Hashes.mix(values.word(row) >>> DIGEST_BITS);
            }
            digests[row] &= (1 << DIGEST_BITS) - 1;
        }
        return Column.ofWords(digests);
    }
}
