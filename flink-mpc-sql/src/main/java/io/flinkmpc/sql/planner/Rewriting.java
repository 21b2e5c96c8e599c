package io.flinkmpc.sql.planner;

import io.flinkmpc.MpcJoin;
import io.flinkmpc.sql.bridge.SplitOptions;
import io.flinkmpc.sql.bridge.SplitQuery;
import io.flinkmpc.sql.planner.blocks.BlockRunner;
import io.flinkmpc.sql.planner.nodes.CsvReaders;
import io.flinkmpc.sql.planner.nodes.MpcRel;
import io.flinkmpc.sql.planner.nodes.MultiJoin;
import io.flinkmpc.sql.planner.nodes.Subplan;
import io.flinkmpc.sql.planner.sharing.LargeRepeats;
import io.flinkmpc.sql.planner.trees.BroadcastHints;
import io.flinkmpc.sql.planner.trees.TableAliases;
import io.flinkmpc.sql.planner.trees.Trees;
import java.util.List;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.Snapshot;
import org.apache.flink.table.planner.delegation.PlannerBase;

/**
 * A tree in which our joins are nodes.
 *
 * @param tree has the row type and the rows of the tree as it was written
 * @param joins the joins that flink-mpc runs, inner ones first
 * @param leftToFlink the joins that Flink runs, each with the reason
 */
record Rewriting(RelNode tree, List<BlockRunner.Described> joins, List<String> leftToFlink) {

    /**
     * Rewrites a tree, whose root may be a sink.
     *
     * @param change is first applied to the tree, and to each part that is planned by itself
     */
    static Rewriting of(
            PlannerBase planner,
            SplitOptions options,
            RelNode written,
            UnaryOperator<RelNode> change) {
        Splitter splitter = new Splitter(planner, options, BroadcastHints.in(written));
        UnaryOperator<RelNode> split = tree -> split(planner, splitter, change.apply(tree));
        RelNode tree =
                split.apply(
                        LargeRepeats.cut(written, part -> Subplan.of(planner, split.apply(part))));
        return new Rewriting(
                CsvReaders.whereNeeded(tree), splitter.runner().joins(), splitter.leftToFlink());
    }

    /** The joins, each with the way to its plan. */
    List<SplitQuery.Part> parts(Function<MultiJoin, MpcJoin> planned) {
        return joins.stream()
                .map(
                        each ->
                                new SplitQuery.Part(
                                        each.join().spec().rule(),
                                        () -> planned.apply(each.join()),
                                        each.join().runs(),
                                        each.below(),
                                        each.above(),
                                        each.materialised()))
                .toList();
    }

    private static RelNode split(PlannerBase planner, Splitter splitter, RelNode tree) {
        if (Trees.hasSubquery(tree) && Trees.contains(tree, Snapshot.class)) {
            splitter.leave("every join: the query has both a subquery and a lookup join");
            return TableAliases.without(tree);
        }
        RelNode plain = new Normalizer(planner).normalize(tree);
        RelNode split = TableAliases.without(splitter.split(plain));
        return Trees.conform(
                Trees.contains(split, MpcRel.class) ? Trees.withoutJoinHints(split) : split,
                tree.getRowType());
    }
}
