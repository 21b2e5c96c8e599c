package io.flinkmpc.binding;

import io.flinkmpc.pages.Column;
import io.flinkmpc.pages.Label;
import io.flinkmpc.pages.Page;
import io.flinkmpc.primitives.Relation;
import io.flinkmpc.primitives.SemiJoinReduction;
import io.flinkmpc.rounds.Plan;
import io.flinkmpc.rounds.PlanBuilder;
import io.flinkmpc.rounds.Table;
import io.flinkmpc.runtime.Program;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/**
 * The plan that emits, for every atom of an acyclic join, the tuples that are in some result.
 *
 * @param attributes the attributes of each atom, which its input begins with
 * @param payloads the number of columns that follow them, and that are emitted after the atom's own
 *     number
 */
record DanglingRemoval(List<List<String>> attributes, List<Integer> payloads, int workers)
        implements Program {
    @Override
    public Plan plan() {
        PlanBuilder plan = new PlanBuilder(workers);
        List<Relation> inputs = new ArrayList<>();
        for (int atom = 0; atom < attributes.size(); atom++) {
            List<Label> columns =
                    Label.attributes(Relation.concat(attributes.get(atom), payloadNames(atom)));
            inputs.add(new Relation(plan.input(columns.size()), columns));
        }
        List<Relation> left =
                SemiJoinReduction.along(plan, inputs, Relation.hypergraph(inputs).joinTree())
                        .relations();
        IntStream.range(0, left.size()).forEach(atom -> emit(plan, atom, left.get(atom)));
        return plan.build();
    }

    private void emit(PlanBuilder plan, int atom, Relation survivors) {
        int[] payload = survivors.keyPositions(payloadNames(atom));
        Table result = plan.table(1 + payload.length, Table.Route.RESULT);
        UnaryOperator<Page> numbered =
                page ->
                        new Page(page.rows(), Column.repeat(atom, page.rows()))
                                .with(page.select(payload));
        plan.copy("emit", List.of(survivors.table()), result, worker -> numbered);
    }

    private List<String> payloadNames(int atom) {
        return new Operand(atom, List.of(), payloads.get(atom)).payloadNames();
    }
}
