package io.flinkmpc.primitives;

/** Names the numbers that a {@link SemiJoinReduction} sums over all workers, in their row. */
final class ReductionTotals {
    private static final int OUT = 0;
    private static final int FIRST_RELATION = 1;

    /** Each relation has its size, and that of its join with its parent. */
    private static final int FOR_A_RELATION = 2;

    private final double[] row;

    private ReductionTotals(double[] row) {
        this.row = row;
    }

    /** A view of a row, through which the additions reach it. */
    static ReductionTotals of(double[] row) {
        return new ReductionTotals(row);
    }

    static int width(int relations) {
        return place(relations);
    }

    double out() {
        return row[OUT];
    }

    /** The tuples of a relation that do not dangle. */
    double size(int relation) {
        return row[place(relation)];
    }

    double joinWithParent(int relation) {
        return row[place(relation) + 1];
    }

    void addOut(double results) {
        row[OUT] += results;
    }

    void addSize(int relation, double tuples) {
        row[place(relation)] += tuples;
    }

    void addJoinWithParent(int relation, double results) {
        row[place(relation) + 1] += results;
    }

    private static int place(int relation) {
        return FIRST_RELATION + FOR_A_RELATION * relation;
    }
}
