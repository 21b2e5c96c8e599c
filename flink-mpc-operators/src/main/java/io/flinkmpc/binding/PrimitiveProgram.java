package io.flinkmpc.binding;

import io.flinkmpc.primitives.Relation;
import io.flinkmpc.rounds.Plan;
import io.flinkmpc.rounds.PlanBuilder;
import io.flinkmpc.rounds.Table;
import io.flinkmpc.runtime.Program;
import java.io.Serializable;
import java.util.List;

/** A plan whose result is one relation. */
record PrimitiveProgram(int workers, Steps steps) implements Program {
    /** Adds the inputs and steps to a plan, and returns the relation to emit. */
    interface Steps extends Serializable {
        Relation addTo(PlanBuilder plan);
    }

    @Override
    public Plan plan() {
        PlanBuilder plan = new PlanBuilder(workers);
        Table last = steps.addTo(plan).table();
        Table result = plan.table(last.width(), Table.Route.RESULT);
        plan.copy("emit", List.of(last), result, worker -> page -> page);
        return plan.build();
    }
}
