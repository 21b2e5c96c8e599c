package io.flinkmpc.planner;

import io.flinkmpc.algorithms.KeyJoin;
import java.util.List;
import java.util.function.ToDoubleBiFunction;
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

    /** Whether one of its joins measures its keys in the job. */
    default boolean measures() {
        return this instanceof Stage stage
                && (stage.guard == Guard.MEASURED
                        || stage.parts.stream().anyMatch(JoinOrder::measures));
    }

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

        /** Whether a tuple may have several results. Keys that are only presumed unique may. */
        boolean grows(List<Estimate> inputs) {
            return mostResultsOfATuple(
                            inputs,
                            (host, lookup) -> Math.max(1, lookup.most(host.sharedWith(lookup))))
                    > 1;
        }

        /** Takes the most tuples of a look-up that a tuple of the join so far can meet. */
        double mostResultsOfATuple(
                List<Estimate> inputs, ToDoubleBiFunction<Estimate, Estimate> fanOut) {
            Estimate joined = inputs.get(relation);
            double results = 1;
            for (int lookup : lookups) {
                results *= fanOut.applyAsDouble(joined, inputs.get(lookup));
                joined = joined.join(inputs.get(lookup));
            }
            return results;
        }

        Leaf with(int lookup) {
            return new Leaf(relation, Stream.concat(lookups.stream(), Stream.of(lookup)).toList());
        }
    }

    /** How a join deals with skew. */
    enum Guard {
        /** It is a plain hash join. */
        NONE("hash join on %s"),

        /** It is a {@link KeyJoin}. */
        MEASURED("skew-aware join on %s");

        private final String description;

        Guard(String description) {
            this.description = description;
        }
    }

    /**
     * A join.
     *
     * @param grows whether it may have more results than its largest part has tuples
     */
    record Stage(List<JoinOrder> parts, List<String> key, Guard guard, boolean grows)
            implements JoinOrder {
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
                                    "; ", String.format(guard.description, key) + " of (", ")"));
        }
    }
}
