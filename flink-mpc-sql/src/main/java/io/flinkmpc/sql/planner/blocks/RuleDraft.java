package io.flinkmpc.sql.planner.blocks;

import io.flinkmpc.core.query.AggregateFunction;
import io.flinkmpc.core.query.HeadTerm;
import io.flinkmpc.sql.planner.keys.Key;
import io.flinkmpc.sql.planner.trees.Expressions;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rex.RexCall;
import org.apache.calcite.rex.RexInputRef;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.rex.RexShuttle;
import org.apache.calcite.sql.type.SqlTypeUtil;
import org.apache.calcite.sql.validate.SqlValidatorUtil;
import org.apache.flink.annotation.Internal;

/** The rule for a block, as its result columns are asked for one by one. */
@Internal
public final class RuleDraft {
    /** A value of a leaf, over the leaf's own row, and the variable that it binds. */
    record Binding(RexNode value, String variable) {}

    private final JoinBlock block;
    private final Predicates predicates;
    private final List<String> columnNames;
    private final Optional<RexNode> anyKey;
    private final Map<Integer, List<Binding>> bindings = new HashMap<>();
    private final Map<RexNode, String> variables = new HashMap<>();
    private final Set<String> names = new LinkedHashSet<>();
    private final List<HeadTerm> head = new ArrayList<>();
    private final List<RelDataType> headTypes = new ArrayList<>();
    private final Map<List<Object>, RexNode> results = new HashMap<>();

    public RuleDraft(JoinBlock block, Predicates predicates) {
        this.block = block;
        this.predicates = predicates;
        this.columnNames = block.row().variableNames();
        for (SharedVariables.Shared shared : predicates.shared()) {
            RexNode first = shared.bound().iterator().next();
            String variable = newVariable(first);
            shared.bound().forEach(value -> bind(value, variable));
            if (shared.bound().stream()
                    .allMatch(e -> Key.areInterchangeable(first.getType(), e.getType()))) {
                shared.kept().forEach(value -> variables.putIfAbsent(value, variable));
            }
        }
        anyKey =
                predicates.shared().stream()
                        .flatMap(shared -> shared.kept().stream())
                        .filter(value -> block.top().leaves().contains(block.leafOf(value)))
                        .findFirst();
    }

    /** The result column that holds a value of one leaf. */
    public RexNode column(RexNode value) {
        return result(new HeadTerm.Variable(variableOf(value)), value.getType());
    }

    /**
     * An expression of the block, over result columns that hold what it reads. An integer that is
     * computed from the text of one leaf is computed below, once for a row of that leaf.
     */
    public RexNode above(RexNode expression) {
        return expression.accept(
                new RexShuttle() {
                    @Override
                    public RexNode visitInputRef(RexInputRef reference) {
                        return column(reference);
                    }

                    @Override
                    public RexNode visitCall(RexCall call) {
                        return measuresText(call) ? column(call) : super.visitCall(call);
                    }
                });
    }

    private boolean measuresText(RexCall call) {
        return SqlTypeUtil.isIntType(call.getType())
                && call.getOperands().stream()
                        .anyMatch(operand -> SqlTypeUtil.isCharacter(operand.getType()))
                && !block.leavesOf(call).isEmpty()
                && block.isOnOneLeaf(call)
                && Expressions.cannotFail(call);
    }

    /** The result column that aggregates a product of values, each of one leaf. */
    public RexNode aggregate(AggregateFunction function, List<RexNode> factors, RelDataType type) {
        return result(
                new HeadTerm.Aggregate(function, factors.stream().map(this::variableOf).toList()),
                type);
    }

    /** A rule needs a column, even where only the number of its rows matters. */
    void ensureColumn() {
        if (head.isEmpty()) {
            column(anyKey.orElse(block.rex().makeLiteral(true)));
        }
    }

    List<Binding> bindingsOf(int leaf) {
        return bindings.computeIfAbsent(leaf, unused -> new ArrayList<>());
    }

    JoinBlock block() {
        return block;
    }

    Predicates predicates() {
        return predicates;
    }

    List<HeadTerm> head() {
        return head;
    }

    RelDataType resultType() {
        return block.rex()
                .getTypeFactory()
                .createStructType(
                        headTypes,
                        SqlValidatorUtil.uniquify(
                                head.stream().map(HeadTerm::defaultName).toList(), true));
    }

    /** The result column that holds a term of the head. */
    public RexNode result(HeadTerm term, RelDataType type) {
        return results.computeIfAbsent(
                List.of(term, type),
                unused -> {
                    head.add(term);
                    headTypes.add(type);
                    return new RexInputRef(head.size() - 1, type);
                });
    }

    /** The variable of a value that is computed from the rows of one leaf, before any join. */
    public String variableOf(RexNode value) {
        return variables.computeIfAbsent(value, unused -> bind(value, newVariable(value)));
    }

    private String bind(RexNode value, String variable) {
        bindingsOf(block.leafOf(value)).add(new Binding(block.local(value), variable));
        return variable;
    }

    private String newVariable(RexNode value) {
        String name = value instanceof RexInputRef column ? columnNames.get(column.getIndex()) : "";
        return unique(name.isEmpty() || name.contains("$") ? "value" : name, names);
    }

    /** Adds {@code name} to {@code taken}, with a number if it is there already. */
    static String unique(String name, Set<String> taken) {
        String candidate = name;
        for (int number = 2; !taken.add(candidate); number++) {
            candidate = name + "_" + number;
        }
        return candidate;
    }
}
