package io.flinkmpc.planner.lower;

import io.flinkmpc.algorithms.Destination;
import io.flinkmpc.algorithms.GroupJoin;
import io.flinkmpc.algorithms.Joins;
import io.flinkmpc.pages.Column;
import io.flinkmpc.pages.Page;
import io.flinkmpc.pages.PageSink;
import io.flinkmpc.planner.plan.Aggregation;
import io.flinkmpc.planner.plan.PlanNode;
import io.flinkmpc.primitives.PartialSums;
import io.flinkmpc.primitives.Relation;
import io.flinkmpc.primitives.SumByKey;
import io.flinkmpc.rounds.Table;
import io.flinkmpc.rounds.Worker;
import java.util.List;
import java.util.stream.IntStream;

/** Lowers each {@link Aggregation}. */
record AggregationSteps(Lowering lowering) {
    Relation relation(PlanNode node) {
        Joins joins = lowering.joins(node);
        List<Relation> inputs = lowering.relations(node.inputs());
        if (node.operator() instanceof Aggregation.Partial) {
            return PartialSums.of(joins.plan(), inputs.get(0), joins.annotations());
        } else if (node.operator() instanceof Aggregation.ByKey sum) {
            return joins.sumBy(inputs.get(0), sum.key());
        } else if (node.operator() instanceof Aggregation.Eager eager) {
            return eager.handlesSkew()
                    ? GroupJoin.handlingSkew(
                            joins, inputs.get(0), node.attributes(), inputs.get(1), eager.key())
                    : GroupJoin.hashed(
                            joins, inputs.get(0), node.attributes(), inputs.get(1), eager.key());
        }
        throw Lowering.unexpected(node);
    }

    /** Sums the results of a join as they arise. */
    void write(PlanNode node, Destination destination) {
        Joins joins = lowering.joins(node);
        if (node.operator() instanceof Aggregation.ByKey) {
            joins.summing(destination, sum -> lowering.write(node.input(), sum));
        } else if (node.operator() instanceof Aggregation.Total) {
            SumByKey sum =
                    new SumByKey(
                            joins.plan(), List.of(), joins.annotations(joins.annotationColumns()));
            lowering.write(node.input(), Destination.of(sum));
            Table total = sum.finish(joins.plan()).table();
            joins.plan()
                    .step(
                            "",
                            List.of(total),
                            List.of(destination.table()),
                            worker -> writeTotal(worker, total, destination));
        } else {
            throw Lowering.unexpected(node);
        }
    }

    /** An aggregate with no grouping has a row even for an empty join. */
    private static void writeTotal(Worker worker, Table total, Destination destination) {
        PageSink sink = destination.open(worker);
        worker.read(total).forEach(sink);
        int owner = SumByKey.buckets(new Page(1, new Column[0]), worker.count(), 1)[0];
        if (worker.index() == owner && worker.read(total).rows() == 0) {
            Page nulls = new Page(total.width());
            IntStream.range(0, nulls.width()).forEach(index -> nulls.column(index).addNull());
            nulls.endRows(1);
            sink.add(nulls);
        }
        sink.flush();
    }
}
