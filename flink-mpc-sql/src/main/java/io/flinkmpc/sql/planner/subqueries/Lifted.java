package io.flinkmpc.sql.planner.subqueries;

import io.flinkmpc.sql.planner.trees.Expressions;
import io.flinkmpc.sql.planner.trees.Nulls;
import io.flinkmpc.sql.planner.trees.TableAliases;
import io.flinkmpc.sql.planner.trees.Trees;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import org.apache.calcite.plan.RelOptUtil;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.Aggregate;
import org.apache.calcite.rel.core.Sort;
import org.apache.calcite.rel.core.Values;
import org.apache.calcite.rex.RexBuilder;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.rex.RexUtil;
import org.apache.calcite.sql.SqlKind;

/**
 * A subquery whose dependence on the outer row has been lifted to its top. For one outer row, it
 * has the {@code outputs} of those {@code rows} that meet the {@code conditions}.
 *
 * @param rows a tree that does not read the outer row
 * @param conditions over {@code rows} and the outer row; each reads the latter
 * @param outputs over {@code rows} and the outer row
 * @param having only with {@link Matches#ONE_OR_NULLS}: conditions on that one row
 */
record Lifted(
        RelNode rows,
        List<RexNode> conditions,
        List<RexNode> outputs,
        Matches matches,
        List<RexNode> having) {

    /** How many of the rows one outer row meets. */
    enum Matches {
        ANY,
        AT_MOST_ONE,
        /**
         * At most one, and a row of NULLs stands in if there is none. That is an aggregate without
         * GROUP BY, which has a row even where its input has none.
         */
        ONE_OR_NULLS
    }

    Lifted(RelNode rows, List<RexNode> conditions, List<RexNode> outputs, Matches matches) {
        this(rows, conditions, outputs, matches, List.of());
    }

    /** A tree that does not read the outer row. */
    static Lifted independent(RelNode tree) {
        Matches matches = hasAtMostOneRow(tree) ? Matches.AT_MOST_ONE : Matches.ANY;
        return new Lifted(tree, List.of(), Trees.columns(tree), matches);
    }

    private static boolean hasAtMostOneRow(RelNode tree) {
        RelNode node = TableAliases.bearer(tree);
        if (node instanceof Sort sort) {
            return Limits.keepsOneRow(sort) || hasAtMostOneRow(sort.getInput());
        }
        return (node instanceof Aggregate aggregate
                        && aggregate.getGroupCount() == 0
                        && aggregate.getGroupSets().size() == 1)
                || (node instanceof Values values && values.getTuples().size() <= 1);
    }

    int width() {
        return rows.getRowType().getFieldCount();
    }

    /** An expression over the subquery's columns, as one over the rows. */
    RexNode inlined(RexNode expression) {
        return Nodes.over(expression, outputs);
    }

    Lifted withOutputs(List<RexNode> others) {
        return new Lifted(rows, conditions, others, matches, having);
    }

    /** Takes conditions over the rows and the outer row. */
    Lifted where(OuterRow outer, List<RexNode> tests) {
        if (matches == Matches.ONE_OR_NULLS) {
            return new Lifted(rows, conditions, outputs, matches, Nodes.concat(having, tests));
        }
        List<RexNode> own = new ArrayList<>();
        List<RexNode> lifted = new ArrayList<>(conditions);
        for (RexNode test : tests) {
            // An equality that all branches of an OR share is a key.
            RexNode factored =
                    test.isA(SqlKind.OR) && outer.isReadBy(test)
                            ? RexUtil.pullFactors(outer.rex(), test)
                            : test;
            for (RexNode conjunct :
                    RelOptUtil.conjunctions(factored.isA(SqlKind.AND) ? factored : test)) {
                (outer.isReadBy(conjunct) ? lifted : own).add(conjunct);
            }
        }
        return new Lifted(Trees.filter(rows, own), lifted, outputs, matches);
    }

    /**
     * The same, for the null-extended side of a join: each output is NULL for a row of NULLs. Not
     * for {@link Matches#ONE_OR_NULLS}.
     */
    Lifted nullExtended() {
        RexBuilder rex = rows.getCluster().getRexBuilder();
        Predicate<RexNode> isNull =
                e -> Nulls.isNull(e, Trees.allColumns(rows)) && Expressions.cannotFail(e);
        if (outputs.stream().allMatch(isNull)) {
            return withOutputs(outputs.stream().map(e -> Nulls.nullExtended(rex, e)).toList());
        }
        RelNode marked = Nodes.append(rows, List.of(rex.makeLiteral(true)), "matched");
        RexNode matched = rex.makeInputRef(marked, width());
        List<RexNode> values = new ArrayList<>();
        for (RexNode output : outputs) {
            if (isNull.test(output)) {
                values.add(Nulls.nullExtended(rex, output));
            } else {
                values.add(
                        output.isAlwaysTrue() ? matched : Expressions.when(rex, matched, output));
            }
        }
        return new Lifted(marked, conditions, values, matches);
    }
}
