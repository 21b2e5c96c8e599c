package io.flinkmpc.local.aggregation;

import io.flinkmpc.local.JoinShape;
import io.flinkmpc.local.grouping.Combiner;
import io.flinkmpc.local.grouping.GroupSums;
import io.flinkmpc.local.hash.KeyTable;
import io.flinkmpc.local.hash.SortedGroups;
import io.flinkmpc.pages.Annotation;
import io.flinkmpc.pages.Column;
import io.flinkmpc.pages.Label;
import io.flinkmpc.pages.Page;
import io.flinkmpc.pages.PageSink;
import io.flinkmpc.pages.PageStore;
import io.flinkmpc.pages.Workspace;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/**
 * The sparse product of two matrices, row by row, in memory: joins two relations and gives each
 * group of the output attributes once. The groups of one left value are found in an array by the
 * number of the right value, so no pair is hashed and only a few groups are open at a time.
 */
final class PairProducts {
    private final Workspace workspace;
    private final List<Annotation> annotations;
    private final Matrix left;
    private final Matrix right;
    private final int[] output;
    private final PageSink sink;

    /** By right value, its latest group; those before the present left value's are stale. */
    private final int[] groupOfRight;

    private final int[] leftOfGroup;
    private final int[] rightOfGroup;
    private final GroupSums sums;
    private int groups;

    private final int[] leftRows = new int[Page.ROWS];
    private final int[] rightRows = new int[Page.ROWS];
    private final int[] groupOfPair = new int[Page.ROWS];
    private int pairs;

    /** One relation, with numbers for its tuples' keys and for their output values. */
    private static final class Matrix {
        private final List<Label> own;
        private final KeyTable values;
        private final int[] valueOfRow;
        private final int[] keyOfRow;
        private final Page terms;

        Matrix(JoinShape shape, int relation, Page tuples, KeyTable keys, List<Label> sums) {
            List<Label> columns = shape.relations().get(relation);
            own = shape.outputOf(relation).stream().filter(name -> !sums.contains(name)).toList();
            values = new KeyTable(own.size());
            valueOfRow = values.add(tuples.select(JoinShape.positions(columns, own)));
            keyOfRow = keys.add(tuples.select(shape.keyPositions(relation, shape.keys().edge(0))));
            terms = tuples.select(JoinShape.positions(columns, sums));
        }
    }

    private PairProducts(JoinShape shape, List<PageStore> stores, KeyTable keys, PageSink sink) {
        List<Label> names = shape.outputAnnotations();
        this.workspace = stores.get(0).workspace();
        this.annotations = Combiner.annotationsOf(shape);
        this.left = new Matrix(shape, 0, stores.get(0).readAll(), keys, names);
        this.right = new Matrix(shape, 1, stores.get(1).readAll(), keys, names);
        this.output =
                JoinShape.positions(
                        Stream.of(left.own, right.own, names).flatMap(List::stream).toList(),
                        shape.output());
        this.sink = sink;
        this.sums = new GroupSums(annotations);
        this.groupOfRight = new int[right.values.size()];
        this.leftOfGroup = new int[Page.ROWS + right.values.size()];
        this.rightOfGroup = new int[leftOfGroup.length];
    }

    /** Takes two relations that fit the heap budget and have all annotations of the output. */
    static void run(JoinShape shape, List<PageStore> stores, PageSink sink) {
        KeyTable keys = new KeyTable(shape.keys().edge(0).size());
        PairProducts products = new PairProducts(shape, stores, keys, sink);
        products.workspace.enumerated(stores.get(0).rows() + stores.get(1).rows());
        SortedGroups byValue = sorted(products.left.valueOfRow, products.left.values.size());
        SortedGroups byKey = sorted(products.right.keyOfRow, keys.size());
        for (int value = 0; value < products.left.values.size(); value++) {
            int firstGroup = products.groups;
            for (int at = byValue.starts[value]; at < byValue.starts[value + 1]; at++) {
                products.pair(byValue.rows[at], byKey, firstGroup);
            }
            if (products.groups >= Page.ROWS) {
                products.emit();
            }
        }
        products.emit();
    }

    private static SortedGroups sorted(int[] numbers, int count) {
        return new SortedGroups(SortedGroups.identity(numbers.length), numbers, count);
    }

    /** Pairs a left tuple with the right ones of its key. */
    private void pair(int leftRow, SortedGroups byKey, int firstGroup) {
        int key = left.keyOfRow[leftRow];
        for (int at = byKey.starts[key]; at < byKey.starts[key + 1]; at++) {
            int rightRow = byKey.rows[at];
            int value = right.valueOfRow[rightRow];
            int group = groupOfRight[value];
            if (group < firstGroup || group >= groups || rightOfGroup[group] != value) {
                group = groups++;
                groupOfRight[value] = group;
                leftOfGroup[group] = left.valueOfRow[leftRow];
                rightOfGroup[group] = value;
            }
            leftRows[pairs] = leftRow;
            rightRows[pairs] = rightRow;
            groupOfPair[pairs] = group;
            if (++pairs == Page.ROWS) {
                sumPairs();
            }
        }
    }

    private void sumPairs() {
        workspace.checkCancelled();
        workspace.enumerated(pairs);
        Page products = left.terms.view(leftRows, pairs);
        for (int index = 0; index < products.width(); index++) {
            multiply(annotations.get(index), products.column(index), right.terms.column(index));
        }
        sums.add(products, Arrays.copyOf(groupOfPair, pairs), groups);
        pairs = 0;
    }

    private void multiply(Annotation annotation, Column products, Column factors) {
        for (int pair = 0; pair < pairs; pair++) {
            annotation.times(products, pair, factors, rightRows[pair]);
        }
    }

    private void emit() {
        sumPairs();
        if (groups > 0) {
            Page lefts = left.values.keys().view(leftOfGroup, groups);
            Page rights = right.values.keys().view(rightOfGroup, groups);
            sink.add(lefts.with(rights).with(sums.sums()).select(output));
        }
        sums.clear();
        groups = 0;
    }
}
