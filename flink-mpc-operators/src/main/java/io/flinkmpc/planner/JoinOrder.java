package io.flinkmpc.planner;

import io.flinkmpc.algorithms.KeyJoin;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * A tree of joins on one key each, whose leaves are relations with the broadcast ones they meet.
 */
sealed interface JoinOrder {
    /** The relations in it. */
    List<Integer> relations();

    /** The joins on the longest way from a leaf. */
    int height();

    /** Its result, with all attributes. */
    Estimate estimate(List<Estimate> inputs);

    /** What travels to the join that takes it, with all attributes. */
    Estimate travelling(List<Estimate> inputs);

    String describe(List<Estimate> inputs);

    /**
     * A relation.
     *
     * @param lookups relations that are broadcast, and joined to its tuples where those arrive
     */
    record Leaf(int relation, List<Integer> lookups) implements JoinOrder {
        @Override
        public List<Integer> relations() {
            return Stream.concat(Stream.of(relation), lookups.stream()).toList();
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
        public Estimate travelling(List<Estimate> inputs) {
            return inputs.get(relation);
        }

        @Override
        public String describe(List<Estimate> inputs) {
            String names =
                    lookups.stream()
                            .map(one -> inputs.get(one).name())
                            .collect(Collectors.joining(", "));
            return inputs.get(relation).name()
                    + (lookups.isEmpty() ? "" : " with broadcast " + names);
        }

        Leaf with(int lookup) {
            return new Leaf(relation, Stream.concat(lookups.stream(), Stream.of(lookup)).toList());
        }
    }

    /**
     * A join.
     *
     * @param guarded whether it is a {@link KeyJoin}; else it is a plain hash join
     */
    record Stage(List<JoinOrder> parts, List<String> key, boolean guarded) implements JoinOrder {
        @Override
        public List<Integer> relations() {
            return parts.stream().flatMap(part -> part.relations().stream()).toList();
        }

        @Override
        public int height() {
            return 1 + parts.stream().mapToInt(JoinOrder::height).max().orElseThrow();
        }

        @Override
        public Estimate estimate(List<Estimate> inputs) {
            return parts.stream()
                    .map(part -> part.estimate(inputs))
                    .reduce(Estimate::join)
                    .orElseThrow();
        }

        @Override
        public Estimate travelling(List<Estimate> inputs) {
            return estimate(inputs);
        }

        @Override
        public String describe(List<Estimate> inputs) {
            return parts.stream()
                    .map(part -> part.describe(inputs))
                    .collect(
                            Collectors.joining(
                                    "; ",
                                    (guarded ? "skew-aware" : "hash") + " join on " + key + " of (",
                                    ")"));
        }
    }
}
