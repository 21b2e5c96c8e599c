package io.flinkmpc.binding;

import io.flinkmpc.planner.lower.Lowering;
import io.flinkmpc.planner.plan.PhysicalPlan;
import io.flinkmpc.rounds.Plan;
import io.flinkmpc.runtime.Program;

/** Carries a join's physical plan to the tasks, which only lower it. */
record JoinProgram(PhysicalPlan physical) implements Program {
    @Override
    public Plan plan() {
        return Lowering.lower(physical);
    }
}
