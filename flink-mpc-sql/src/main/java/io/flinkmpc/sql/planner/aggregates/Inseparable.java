package io.flinkmpc.sql.planner.aggregates;

import io.flinkmpc.sql.planner.blocks.JoinBlock;
import io.flinkmpc.sql.planner.trees.Expressions;
import org.apache.calcite.rex.RexNode;

/** Says that an expression cannot be put together from values of single leaves, and why. */
final class Inseparable extends RuntimeException {
    private static final long serialVersionUID = 1L;

    /** Each part becomes a column of every tuple, and their number can double with each CASE. */
    private static final int MOST_PARTS = 64;

    private Inseparable(JoinBlock block, RexNode expression, String problem) {
        super(block.printer().print(expression) + " " + problem, null, false, false);
    }

    static Inseparable spanning(JoinBlock block, RexNode expression) {
        return new Inseparable(
                block,
                expression,
                block.leavesOf(expression).isEmpty() ? "is no plain constant" : "spans tables");
    }

    static void requireSafe(JoinBlock block, RexNode value) {
        if (!Expressions.cannotFail(value)) {
            throw new Inseparable(block, value, "could fail on a row that joins with nothing");
        }
    }

    static void requireFew(JoinBlock block, RexNode expression, int parts) {
        if (parts > MOST_PARTS) {
            throw new Inseparable(block, expression, "has more than " + MOST_PARTS + " parts");
        }
    }
}
