package io.flinkmpc.planner.plan;

import io.flinkmpc.algorithms.GroupJoin;
import io.flinkmpc.pages.Label;
import java.util.List;
import org.apache.flink.annotation.Internal;

/** Operators that sum annotations. */
@Internal
public sealed interface Aggregation extends PhysicalOperator {
    /** Each worker sums its own equal tuples, for as long as that saves something. */
    record Partial() implements Aggregation {
        @Override
        public Traits traits() {
            return new Traits("partial aggregate", "", 0);
        }
    }

    /** One tuple for each value of a key, at the key's owner. */
    record ByKey(List<String> key) implements Aggregation {
        @Override
        public Traits traits() {
            return new Traits("aggregate", key.isEmpty() ? "of all rows" : "by " + key, 1);
        }
    }

    /** Exactly one tuple, whose annotations are NULL if the input is empty. */
    record Total() implements Aggregation {
        @Override
        public Traits traits() {
            return new Traits("aggregate", "of all rows", 1);
        }
    }

    /**
     * Sums the second input by a key, and multiplies the sums into the tuples of the first: a
     * {@link GroupJoin}, which cannot grow.
     */
    record Eager(List<String> key, boolean handlesSkew) implements Aggregation {
        @Override
        public Traits traits() {
            return handlesSkew
                    ? new Traits("skew group join", Label.onKey(key), 2)
                    : new Traits("group join", Label.onKey(key), 1);
        }
    }
}
