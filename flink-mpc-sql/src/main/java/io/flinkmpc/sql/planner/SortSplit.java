package io.flinkmpc.sql.planner;

import io.flinkmpc.sql.planner.trees.Narrowed;
import org.apache.calcite.rel.RelCollation;
import org.apache.calcite.rel.core.Sort;
import org.apache.calcite.rel.logical.LogicalSort;
import org.apache.calcite.util.ImmutableBitSet;

/** Splits the tree under an ORDER BY or LIMIT. */
final class SortSplit {
    private final Splitter splitter;

    SortSplit(Splitter splitter) {
        this.splitter = splitter;
    }

    Narrowed rewrite(Sort sort, ImmutableBitSet read) {
        Narrowed input =
                splitter.rewrite(
                        sort.getInput(),
                        read.union(ImmutableBitSet.of(sort.getCollation().getKeys())));
        RelCollation order = input.remap(sort.getCollation());
        return new Narrowed(
                LogicalSort.create(input.node(), order, sort.offset, sort.fetch), input.kept());
    }
}
