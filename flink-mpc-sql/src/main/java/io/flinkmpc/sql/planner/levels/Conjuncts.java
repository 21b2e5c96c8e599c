package io.flinkmpc.sql.planner.levels;

import io.flinkmpc.sql.planner.keys.Key;
import io.flinkmpc.sql.planner.keys.NullSafeKeys;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.apache.calcite.plan.RelOptUtil;
import org.apache.calcite.rex.RexBuilder;
import org.apache.calcite.rex.RexCall;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.rex.RexUtil;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.util.ImmutableBitSet;

/** Splits a condition at its ANDs, and spells each part that spans leaves in its plainest way. */
final class Conjuncts {
    private Conjuncts() {}

    static List<RexNode> of(WideRow row, RexNode condition) {
        List<RexNode> conjuncts = new ArrayList<>();
        for (RexNode conjunct : RelOptUtil.conjunctions(condition)) {
            conjuncts.addAll(
                    row.leavesOf(conjunct).cardinality() > 1
                            ? spanning(row, conjunct)
                            : List.of(conjunct));
        }
        return conjuncts;
    }

    private static List<RexNode> spanning(WideRow row, RexNode conjunct) {
        RexBuilder rex = row.rex();
        Optional<List<RexNode>> keys =
                NullSafeKeys.sidesOf(rex, conjunct)
                        .filter(sides -> areApart(row, sides))
                        .flatMap(sides -> NullSafeKeys.equalities(rex, sides));
        if (keys.isPresent()) {
            return keys.get();
        }
        if (conjunct.isA(SqlKind.IS_TRUE)) {
            return of(row, ((RexCall) conjunct).getOperands().get(0));
        }
        // What all branches of an OR share, and the two ends of a BETWEEN.
        RexNode factored =
                switch (conjunct.getKind()) {
                    case OR -> RexUtil.pullFactors(rex, conjunct);
                    case SEARCH -> RexUtil.expandSearch(rex, null, conjunct);
                    default -> conjunct;
                };
        if (factored.isA(SqlKind.AND)) {
            return of(row, factored);
        }
        return List.of(factored.isA(SqlKind.OR) ? conjunct : factored);
    }

    /** Whether both sides read leaves, and no leaf is read by both. */
    static boolean areApart(WideRow row, Key sides) {
        ImmutableBitSet left = row.leavesOf(sides.left());
        ImmutableBitSet right = row.leavesOf(sides.right());
        return !left.isEmpty() && !right.isEmpty() && !left.intersects(right);
    }
}
