package io.flinkmpc.algorithms;

import io.flinkmpc.algorithms.ranked.Ranking;
import io.flinkmpc.local.JoinShape;
import io.flinkmpc.local.conditions.Condition;
import io.flinkmpc.pages.Annotation;
import io.flinkmpc.pages.Label;
import io.flinkmpc.pages.Page;
import io.flinkmpc.pages.PageSink;
import io.flinkmpc.primitives.PartialSums;
import io.flinkmpc.primitives.Relation;
import io.flinkmpc.primitives.SumByKey;
import io.flinkmpc.rounds.PlanBuilder;
import io.flinkmpc.rounds.Table;
import io.flinkmpc.rounds.Worker;
import java.util.List;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import javax.annotation.Nullable;
import org.apache.flink.annotation.Internal;

/**
 * Where the results of a join go as they arise: to the job's output, into a relation, or into a
 * sum.
 *
 * @param columns the columns that it takes
 * @param table the table that a step must declare to open it
 * @param groups whether it sums the annotations of equal rows, so that a join may do so early
 * @param ranking which rows it needs; null for all
 */
@Internal
public record Destination(
        List<Label> columns,
        Table table,
        boolean groups,
        Function<Worker, PageSink> opener,
        @Nullable Ranking ranking) {
    public Destination(
            List<Label> columns, Table table, boolean groups, Function<Worker, PageSink> opener) {
        this(columns, table, groups, opener, null);
    }

    public static Destination of(Relation relation) {
        return new Destination(
                relation.columns(),
                relation.table(),
                false,
                worker -> worker.write(relation.table()));
    }

    public static Destination of(SumByKey sum) {
        return new Destination(sum.partial().columns(), sum.partial().table(), true, sum::open);
    }

    /** A relation of attributes and then these annotations, whose equal tuples may be summed. */
    public static Destination partlySumming(Relation relation, List<Annotation> annotations) {
        return new Destination(
                relation.columns(),
                relation.table(),
                true,
                worker -> PartialSums.into(relation, annotations, worker));
    }

    /** The same, needing only the first rows in a ranking, or with null all of them. */
    public Destination ranked(@Nullable Ranking first) {
        return new Destination(columns, table, groups, opener, first);
    }

    /** The same, counting what it takes as the rows of an operator. */
    public Destination counted(int operator) {
        return new Destination(
                columns,
                table,
                groups,
                worker -> worker.counts().countingRows(operator, open(worker)),
                ranking);
    }

    /** The columns that are no annotations. */
    public List<String> attributes() {
        return Label.attributeNames(columns);
    }

    /**
     * A destination that also takes what some conditions read, and passes on the rows that pass.
     */
    public Destination filtered(List<Condition> conditions) {
        if (conditions.isEmpty()) {
            return this;
        }
        List<Label> wider =
                Label.concat(Condition.attributesOf(conditions), columns).stream()
                        .distinct()
                        .toList();
        int[] kept = JoinShape.positions(wider, columns);
        return new Destination(
                wider,
                table,
                groups,
                worker ->
                        open(worker)
                                .after(
                                        page ->
                                                Condition.filter(page, wider, conditions)
                                                        .select(kept)));
    }

    /** Adds a step that writes the pages of a table here, each after a change. */
    public void copy(PlanBuilder plan, Table from, UnaryOperator<Page> change) {
        plan.step(
                "",
                List.of(from),
                List.of(table),
                worker -> {
                    PageSink sink = open(worker).after(change);
                    worker.read(from).forEach(sink);
                    sink.flush();
                });
    }

    /** A sink that the step must flush. */
    public PageSink open(Worker worker) {
        return opener.apply(worker);
    }
}
