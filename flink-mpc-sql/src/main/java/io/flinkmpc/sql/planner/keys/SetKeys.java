package io.flinkmpc.sql.planner.keys;

import io.flinkmpc.sql.keys.DecimalKey;
import io.flinkmpc.sql.keys.FloatKey;
import io.flinkmpc.sql.keys.KeyedDouble;
import io.flinkmpc.sql.planner.trees.Expressions;
import io.flinkmpc.sql.planner.trees.Trees;
import java.util.ArrayList;
import java.util.List;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.SetOp;
import org.apache.calcite.rel.core.Union;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rex.RexBuilder;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.sql.type.SqlTypeName;
import org.apache.calcite.sql.type.SqlTypeUtil;
import org.apache.flink.annotation.Internal;

/**
 * Has INTERSECT and EXCEPT, which Flink runs as joins, match numbers as {@link KeyMeanings} does.
 */
@Internal
public final class SetKeys {
    private final SetOp set;
    private final RexBuilder rex;
    private final KeyMeanings keys;
    private final List<Integer> floating;
    private final List<Integer> rounded;

    private SetKeys(SetOp set) {
        this.set = set;
        this.rex = set.getCluster().getRexBuilder();
        this.keys = new KeyMeanings(set.getCluster());
        List<Integer> all = Trees.allColumns(set).asList();
        this.floating =
                all.stream()
                        .filter(at -> SqlTypeUtil.isApproximateNumeric(typeOf(set, at)))
                        .toList();
        this.rounded = all.stream().filter(this::isRounded).toList();
    }

    public static RelNode apply(RelNode tree) {
        RelNode node = Trees.withInputs(tree, SetKeys::apply);
        return node instanceof SetOp set && !(node instanceof Union)
                ? new SetKeys(set).keyed()
                : node;
    }

    private boolean isRounded(int column) {
        RelDataType common = typeOf(set, column);
        return SqlTypeUtil.isDecimal(common)
                && set.getInputs().stream()
                        .map(input -> typeOf(input, column))
                        .anyMatch(
                                type ->
                                        SqlTypeUtil.isExactNumeric(type)
                                                && ExactEquality.wouldRound(common, type));
    }

    private static RelDataType typeOf(RelNode node, int column) {
        return node.getRowType().getFieldList().get(column).getType();
    }

    private RelNode keyed() {
        if (floating.isEmpty() && rounded.isEmpty()) {
            return set;
        }
        RelNode matched =
                set.copy(set.getTraitSet(), set.getInputs().stream().map(this::keyed).toList());
        List<RexNode> columns = new ArrayList<>(Trees.columns(matched));
        floating.forEach(at -> columns.set(at, keys.keyOf(columns.get(at), new KeyedDouble())));
        return Trees.conform(matched, columns, set.getRowType());
    }

    /** A float gives way to its key. A decimal that will be rounded gets its key beside it. */
    private RelNode keyed(RelNode input) {
        List<RexNode> columns = new ArrayList<>(Trees.columns(input));
        rounded.forEach(at -> columns.add(keys.keyOf(columns.get(at), new DecimalKey())));
        for (int at : floating) {
            RexNode value = Expressions.cast(rex, columns.get(at), SqlTypeName.DOUBLE);
            columns.set(at, keys.keyOf(value, new FloatKey()));
        }
        return Trees.project(input, columns);
    }
}
