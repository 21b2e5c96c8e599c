package io.flinkmpc.local;

import io.flinkmpc.core.query.Operator;
import io.flinkmpc.local.conditions.Comparand;
import io.flinkmpc.pages.Column;
import io.flinkmpc.pages.Label;
import io.flinkmpc.pages.Page;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.Stream;

/** A page with a label for each column. */
record NamedPage(List<Label> names, Page page) {
    int rows() {
        return page.rows();
    }

    int position(Label name) {
        return JoinShape.positions(names, List.of(name))[0];
    }

    Column column(Label name) {
        return page.column(position(name));
    }

    Page select(List<Label> wanted) {
        return page.select(JoinShape.positions(names, wanted));
    }

    Page selectKey(List<String> key) {
        return page.select(JoinShape.keyPositions(names, key));
    }

    NamedPage with(Label name, Column column) {
        return new NamedPage(
                Stream.concat(names.stream(), Stream.of(name)).toList(), page.with(column));
    }

    /** With a column that hides any earlier one of its name. */
    NamedPage replacing(Label name, Column column) {
        List<Label> others = names.stream().filter(other -> !other.equals(name)).toList();
        return new NamedPage(others, select(others)).with(name, column);
    }

    /** Adds the sort keys of one side of a comparison, and drops the rows that it cannot pass. */
    NamedPage withKeys(Label name, Comparand side, Operator operator) {
        NamedPage keyed = names.contains(name) ? this : with(name, side.keysIn(page, names));
        Column keys = keyed.column(name);
        return operator == Operator.UNMATCHED || keys.isPlain()
                ? keyed
                : keyed.filter(row -> !keys.isNull(row));
    }

    NamedPage filter(IntPredicate test) {
        return new NamedPage(names, page.filter(test));
    }
}
