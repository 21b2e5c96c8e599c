package io.flinkmpc.planner.optimize;

import io.flinkmpc.planner.cost.CostModel;
import io.flinkmpc.planner.cost.Estimate;
import io.flinkmpc.planner.logical.JobTraits;
import io.flinkmpc.planner.plan.Method;
import java.util.List;
import javax.annotation.Nullable;

/**
 * What is the same throughout the plan of a query.
 *
 * @param forced the algorithm that the caller asked for, or null
 */
record Settings(
        int workers, boolean grouped, @Nullable Method forced, JobTraits job, ScanOrder scans) {
    /** The prices of moving one relation. */
    CostModel costs(Estimate relation) {
        return CostModel.of(List.of(relation), workers);
    }
}
