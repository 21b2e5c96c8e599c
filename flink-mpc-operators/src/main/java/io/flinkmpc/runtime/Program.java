package io.flinkmpc.runtime;

import io.flinkmpc.rounds.Plan;
import java.io.Serializable;
import org.apache.flink.annotation.Internal;

/** The recipe for a plan. A plan holds lambdas and state, so each task makes its own from this. */
@Internal
@FunctionalInterface
public interface Program extends Serializable {
    /** Builds the plan, the same one every time. */
    Plan plan();
}
