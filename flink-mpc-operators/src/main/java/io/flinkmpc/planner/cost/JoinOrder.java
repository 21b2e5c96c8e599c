package io.flinkmpc.planner.cost;

import io.flinkmpc.local.grouping.RealSum;
import java.io.Serializable;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.ToDoubleBiFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.flink.annotation.Internal;

/**
 * An order of binary joins over numbered relations. It refers to no estimate, so it can be priced
 * with those from before the job and again with what the job measures.
 */
@Internal
public sealed interface JoinOrder extends Serializable {
    /** The relations in it. */
    List<Integer> relations();

    /** The joins on the longest path from a leaf. */
    int height();

    /** Its result, with all attributes. */
    Estimate estimate(List<Estimate> inputs);

    /** What is shuffled to the join that takes it, with all attributes. */
    Estimate shuffled(List<Estimate> inputs);

    /** The same order with plain hash joins, which take one round each. */
    JoinOrder hashed();

    /** The most results that one key of any of its plain hash joins can have. */
    double resultsOfAHashedKey(List<Estimate> inputs);

    /** The attributes that the output or the other relations need of its result. */
    default Set<String> needed(List<Estimate> inputs, List<String> output) {
        Set<String> needed = new HashSet<>(output);
        List<Integer> own = relations();
        IntStream.range(0, inputs.size())
                .filter(relation -> !own.contains(relation))
                .forEach(relation -> needed.addAll(inputs.get(relation).attributes()));
        return needed;
    }

    /**
     * A relation with its broadcast joins.
     *
     * @param builds relations that are broadcast, and joined to the probe tuples where those arrive
     */
    record Leaf(int probe, List<Integer> builds) implements JoinOrder {
        @Override
        public List<Integer> relations() {
            return Stream.concat(Stream.of(probe), builds.stream()).toList();
        }

        @Override
        public int height() {
            return 0;
        }

        @Override
        public Estimate estimate(List<Estimate> inputs) {
            return relations().stream().map(inputs::get).reduce(Estimate::join).orElseThrow();
        }

        @Override
        public Estimate shuffled(List<Estimate> inputs) {
            return inputs.get(probe);
        }

        /** Whether a tuple may have several results. Keys that are only presumed unique may. */
        public boolean grows(List<Estimate> inputs) {
            return maxResultsOfATuple(
                            inputs,
                            (joined, build) ->
                                    Math.max(1, build.maxDegree(joined.sharedWith(build))))
                    > 1;
        }

        /** Takes the most tuples of a build side that a tuple of the join so far can meet. */
        public double maxResultsOfATuple(
                List<Estimate> inputs, ToDoubleBiFunction<Estimate, Estimate> fanOut) {
            Estimate joined = inputs.get(probe);
            double results = 1;
            for (int build : builds) {
                results *= fanOut.applyAsDouble(joined, inputs.get(build));
                joined = joined.join(inputs.get(build));
            }
            return results;
        }

        @Override
        public JoinOrder hashed() {
            return this;
        }

        @Override
        public double resultsOfAHashedKey(List<Estimate> inputs) {
            return 0;
        }

        public Leaf with(int build) {
            return new Leaf(probe, Stream.concat(builds.stream(), Stream.of(build)).toList());
        }
    }

    /**
     * A join of some sides that are all shuffled by one key.
     *
     * @param handlesSkew whether it counts its keys and spreads the heavy ones, or just hashes
     * @param grows whether it may have more results than its largest side has tuples
     */
    record OnKey(List<JoinOrder> sides, List<String> key, boolean handlesSkew, boolean grows)
            implements JoinOrder {
        @Override
        public List<Integer> relations() {
            return sides.stream().flatMap(side -> side.relations().stream()).toList();
        }

        @Override
        public int height() {
            return 1 + sides.stream().mapToInt(JoinOrder::height).max().orElseThrow();
        }

        @Override
        public Estimate estimate(List<Estimate> inputs) {
            return sides.stream()
                    .map(side -> side.estimate(inputs))
                    .reduce(Estimate::join)
                    .orElseThrow();
        }

        @Override
        public Estimate shuffled(List<Estimate> inputs) {
            return estimate(inputs);
        }

        @Override
        public JoinOrder hashed() {
            return new OnKey(sides.stream().map(JoinOrder::hashed).toList(), key, false, grows);
        }

        @Override
        public double resultsOfAHashedKey(List<Estimate> inputs) {
            double own =
                    handlesSkew
                            ? 0
                            : sides.stream()
                                    .map(side -> side.estimate(inputs))
                                    .mapToDouble(
                                            side -> Math.min(side.maxRows(), side.maxDegree(key)))
                                    .reduce(1, RealSum::product);
            return sides.stream()
                    .mapToDouble(side -> side.resultsOfAHashedKey(inputs))
                    .reduce(own, Math::max);
        }
    }
}
