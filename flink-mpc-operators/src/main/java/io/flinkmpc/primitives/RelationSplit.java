package io.flinkmpc.primitives;

import io.flinkmpc.pages.Label;
import io.flinkmpc.pages.Page;
import io.flinkmpc.pages.PageStore;
import io.flinkmpc.rounds.Facts;
import io.flinkmpc.rounds.PlanBuilder;
import io.flinkmpc.rounds.Table;
import io.flinkmpc.rounds.Worker;
import java.util.List;
import java.util.function.Function;
import java.util.function.ToIntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.flink.annotation.Internal;

/** Divides a relation among several, each tuple staying at its worker. */
@Internal
public final class RelationSplit {
    /** Decides where tuples go. */
    @FunctionalInterface
    public interface Chooser {
        /** For each row of a page, the number of its part, or -1 for none. */
        int[] parts(Page page);
    }

    private RelationSplit() {}

    /**
     * Adds the step.
     *
     * @param columns the columns of each part
     * @param names the name of each part, under which the report counts its tuples; may be empty
     * @param reads the tables that the chooser needs
     */
    public static List<Relation> of(
            PlanBuilder plan,
            Relation relation,
            List<Label> columns,
            List<String> names,
            List<Table> reads,
            Function<Worker, Chooser> chooser) {
        List<Relation> parts = names.stream().map(name -> Relation.local(plan, columns)).toList();
        int[] kept = relation.positions(columns);
        plan.step(
                "",
                Stream.concat(Stream.of(relation.table()), reads.stream()).toList(),
                Relation.tables(parts),
                worker -> {
                    PageStore tuples = worker.read(relation.table());
                    if (tuples.rows() > 0) {
                        Chooser own = chooser.apply(worker);
                        tuples.forEach(
                                page ->
                                        divide(
                                                worker,
                                                page.select(kept),
                                                own.parts(page),
                                                parts,
                                                names));
                    }
                });
        return parts;
    }

    /** A chooser that looks at the doubles in some columns of each tuple. */
    public static Chooser byReals(int[] columns, ToIntFunction<double[]> part) {
        return page -> {
            Page reals = page.select(columns);
            return IntStream.range(0, page.rows())
                    .map(row -> part.applyAsInt(reals.reals(row, 0)))
                    .toArray();
        };
    }

    private static void divide(
            Worker worker, Page page, int[] chosen, List<Relation> parts, List<String> names) {
        for (int index = 0; index < parts.size(); index++) {
            int part = index;
            Page own = page.filter(row -> chosen[row] == part);
            worker.write(parts.get(part).table()).add(own);
            if (own.rows() > 0 && !names.get(part).isEmpty()) {
                worker.facts().add(Facts.BRANCH + names.get(part), own.rows());
            }
        }
    }
}
