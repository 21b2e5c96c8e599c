package io.flinkmpc.planner.plan;

import java.io.Serializable;
import org.apache.flink.annotation.Internal;

/** What a {@link PlanNode} does. Each family has a class of its own that lowers it to steps. */
@Internal
public sealed interface PhysicalOperator extends Serializable
        permits Basic, Join, Aggregation, Matching, Adaptive {
    Traits traits();

    /**
     * What is printed and priced of any operator.
     *
     * @param name as in {@code explain} and in the report
     * @param detail what tells it from others of that name; may be empty
     * @param rounds about how often it moves its inputs, which prices it unless its chooser does; 0
     *     also for one that only the job can price
     * @param algorithm what the report calls a plan whose last join this is; empty if it is no join
     */
    record Traits(String name, String detail, int rounds, String algorithm) {
        Traits(String name, String detail, int rounds) {
            this(name, detail, rounds, "");
        }

        public String title() {
            return (name + " " + detail).strip();
        }
    }
}
