package io.flinkmpc.planner.plan;

import io.flinkmpc.algorithms.ranked.Ranking;
import io.flinkmpc.planner.cost.Estimate;
import java.util.List;
import java.util.Locale;
import org.apache.flink.annotation.Internal;

/** Operators that neither join nor aggregate. */
@Internal
public sealed interface Basic extends PhysicalOperator {
    /** Reads the input with a number. */
    record Scan(int input, Estimate estimate) implements Basic {
        @Override
        public Traits traits() {
            return new Traits("scan", estimate.name(), 0);
        }
    }

    /** Keeps the tuples that pass its node's conditions. */
    record Filter() implements Basic {
        @Override
        public Traits traits() {
            return new Traits("filter", "", 0);
        }
    }

    /**
     * Keeps some attributes.
     *
     * @param asSet whether annotations and duplicates stop counting from here on
     */
    record Project(List<String> kept, boolean asSet) implements Basic {
        @Override
        public Traits traits() {
            return new Traits(
                    "project",
                    (kept.isEmpty() ? "no column" : kept) + (asSet ? " as a set" : ""),
                    0);
        }
    }

    /** Sends all tuples to every worker. */
    record Broadcast() implements Basic {
        @Override
        public Traits traits() {
            return new Traits("broadcast", "", 0);
        }
    }

    /** Stores a join's results where they arise, partly summed in a grouped query. */
    record Materialize() implements Basic {
        @Override
        public Traits traits() {
            return new Traits("materialize", "", 0);
        }
    }

    /**
     * Needs only the first results of its input.
     *
     * @param whyNotRanked empty if each worker's last join is to find just those
     */
    record TopK(Ranking ranking, String whyNotRanked) implements Basic {
        @Override
        public Traits traits() {
            String rows =
                    String.format(
                            Locale.ROOT,
                            ranking.limit() == 1 ? "%d row" : "%,d rows",
                            ranking.limit());
            if (ranking.keys().isEmpty()) {
                return new Traits("limit", "where each worker stops after " + rows, 0);
            }
            return new Traits(
                    "top-k",
                    whyNotRanked.isEmpty()
                            ? "where each worker finds the first "
                                    + rows
                                    + " of its last join by ranked enumeration"
                            : "of a join that is enumerated and not ranked, as " + whyNotRanked,
                    0);
        }
    }
}
