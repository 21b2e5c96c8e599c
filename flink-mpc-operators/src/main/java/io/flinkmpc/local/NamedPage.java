package io.flinkmpc.local;

import io.flinkmpc.core.query.Operator;
import io.flinkmpc.local.conditions.Comparand;
import io.flinkmpc.pages.Column;
import io.flinkmpc.pages.Label;
import io.flinkmpc.pages.Page;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.Stream;
import org.apache.flink.annotation.Internal;

/** A page with a label for each column. */
@Internal
public record NamedPage(List<Label> names, Page page) {
    public int rows() {
        return page.rows();
    }

    public int position(Label name) {
        return JoinShape.positions(names, List.of(name))[0];
    }

    public Column column(Label name) {
        return page.column(position(name));
    }

    public Page select(List<Label> wanted) {
        return page.select(JoinShape.positions(names, wanted));
    }

    public Page selectKey(List<String> key) {
        return page.select(JoinShape.keyPositions(names, key));
    }

    public NamedPage with(Label name, Column column) {
        return new NamedPage(
                Stream.concat(names.stream(), Stream.of(name)).toList(), page.with(column));
    }

    /** With a column that hides any earlier one of its name. */
    public NamedPage replacing(Label name, Column column) {
        List<Label> others = names.stream().filter(other -> !other.equals(name)).toList();
        return new NamedPage(others, select(others)).with(name, column);
    }

    /** Adds the sort keys of one side of a comparison, and drops the rows that it cannot pass. */
    public NamedPage withKeys(Label name, Comparand side, Operator operator) {
        NamedPage keyed = names.contains(name) ? this : with(name, side.keysIn(page, names));
        Column keys = keyed.column(name);
        return operator == Operator.UNMATCHED || keys.isPlain()
                ? keyed
                : keyed.filter(row -> !keys.isNull(row));
    }

    public NamedPage filter(IntPredicate test) {
        return new NamedPage(names, page.filter(test));
    }
}
