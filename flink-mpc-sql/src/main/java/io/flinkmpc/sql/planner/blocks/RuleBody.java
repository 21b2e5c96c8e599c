package io.flinkmpc.sql.planner.blocks;

import io.flinkmpc.core.query.Atom;
import io.flinkmpc.core.query.Clause;
import io.flinkmpc.core.query.Role;
import io.flinkmpc.core.query.Term;
import io.flinkmpc.spi.RowTest;
import io.flinkmpc.sql.planner.keys.Key;
import io.flinkmpc.sql.planner.levels.Compared;
import io.flinkmpc.sql.planner.levels.Leaf;
import io.flinkmpc.sql.planner.levels.Level;
import io.flinkmpc.sql.planner.levels.WideRow;
import io.flinkmpc.sql.planner.nodes.JoinSpec;
import io.flinkmpc.sql.planner.trees.Expressions;
import io.flinkmpc.sql.planner.trees.Printer;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import org.apache.calcite.rel.core.JoinRelType;
import org.apache.calcite.rel.logical.LogicalValues;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rex.RexInputRef;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.rex.RexUtil;
import org.apache.calcite.util.ImmutableBitSet;

/** The body of a block's rule, with its inputs and the code of its tests. The head must be done. */
final class RuleBody {
    private final JoinBlock block;
    private final WideRow row;
    private final Predicates predicates;
    private final RuleDraft draft;
    private final Map<String, JoinSpec.Test> tests = new LinkedHashMap<>();
    private final List<LeafInput> inputs = new ArrayList<>();
    private final List<Supplier<Atom>> atoms = new ArrayList<>();
    private final Set<String> names = new HashSet<>();
    private final List<Clause> clauses;

    RuleBody(RuleDraft draft) {
        this.block = draft.block();
        this.row = block.row();
        this.predicates = draft.predicates();
        this.draft = draft;
        List<Clause> joined = clausesOf(block.top());
        block.leaves().forEach(this::addAtom);
        int spare = block.leaves().size();
        if (draft.bindingsOf(spare).isEmpty()) {
            this.clauses = joined;
        } else {
            addAtom(
                    Leaf.of(
                            LogicalValues.createOneRow(block.leaves().get(0).node().getCluster()),
                            0,
                            false));
            this.clauses = List.of(new Clause.Group(Role.INNER, joined), new Clause.Match(spare));
        }
    }

    List<Clause> clauses() {
        return clauses;
    }

    /** One for each leaf, in their order. */
    List<Atom> atoms() {
        return atoms.stream().map(Supplier::get).toList();
    }

    List<LeafInput> inputs() {
        return inputs;
    }

    /** By label. */
    Map<String, JoinSpec.Test> tests() {
        return tests;
    }

    private void addAtom(Leaf leaf) {
        List<RexNode> filters = predicates.filtersOf(atoms.size());
        LeafInput input =
                inputs.stream()
                        .filter(known -> known.serves(leaf, filters))
                        .findFirst()
                        .orElseGet(() -> addInput(leaf, filters));
        Map<Integer, String> variables = input.bind(draft.bindingsOf(atoms.size()));
        atoms.add(() -> input.atom(variables));
    }

    private LeafInput addInput(Leaf leaf, List<RexNode> filters) {
        inputs.add(
                new LeafInput(
                        RuleDraft.unique(Printer.nameOf(leaf.node()), names),
                        leaf,
                        leaf.filters().stream().map(row::local).toList(),
                        filters));
        return inputs.get(inputs.size() - 1);
    }

    private List<Clause> clausesOf(Level level) {
        List<Clause> all = new ArrayList<>();
        level.leaves().forEach(leaf -> all.add(new Clause.Match(leaf)));
        for (Level group : level.groups()) {
            List<Clause> inside = clausesOf(group);
            List<RexNode> tested = new ArrayList<>();
            for (RexNode conjunct : group.on()) {
                if (level.keyTo(row, group, conjunct).isEmpty()) {
                    tested.add(conjunct);
                    inside.add(
                            Expressions.cannotFail(conjunct)
                                    ? matching(conjunct, level, group)
                                    : onPairs(tested, level, group));
                }
            }
            if (isLeftOfFullJoin(level, group)
                    && inside.stream().noneMatch(Clause.Restriction.class::isInstance)) {
                all.addAll(inside);
            } else {
                all.add(new Clause.Group(roleOf(group.role()), inside));
            }
        }
        predicates
                .checkedAt(level)
                .forEach(e -> all.add(restriction(e, level.nullExtended(), level)));
        return all;
    }

    private static boolean isLeftOfFullJoin(Level level, Level group) {
        return group.role() == JoinRelType.INNER && level.hasFullJoin();
    }

    /** A conjunct of an ON. It must read the left side of a full join, or it would be a filter. */
    private Clause matching(RexNode conjunct, Level level, Level group) {
        ImmutableBitSet nullExtended = level.nullExtendedAt(group);
        if (group.role() == JoinRelType.FULL
                && group.allLeaves().contains(row.leavesOf(conjunct))) {
            return test(conjunct, nullExtended, List.of(anyValueOf(level.groups().get(0))));
        }
        return restriction(conjunct, nullExtended, group);
    }

    /**
     * The conjuncts of an ON, up to one that can fail. They are one test that takes a value of each
     * side, so the last is evaluated only on pairs that the keys and the others have let through.
     */
    private Clause onPairs(List<RexNode> conjuncts, Level level, Level group) {
        RexNode all = RexUtil.composeConjunction(row.rex(), conjuncts);
        List<RexNode> unread = new ArrayList<>();
        if (group.allLeaves().contains(row.leavesOf(all))) {
            unread.add(anyValueOf(level));
        }
        if (!group.allLeaves().intersects(row.leavesOf(all))) {
            unread.add(anyValueOf(group));
        }
        return test(all, level.nullExtendedAt(group), unread);
    }

    private Clause restriction(RexNode condition, ImmutableBitSet nullExtended, Level level) {
        Optional<Compared> compared = Compared.of(row, condition, nullExtended);
        if (compared.isPresent()) {
            Key sides = compared.get().sides();
            return new Clause.Comparison(
                    new Term.Variable(draft.variableOf(sides.left())),
                    compared.get().operator(),
                    new Term.Variable(draft.variableOf(sides.right())));
        }
        return test(
                condition,
                nullExtended,
                row.leavesOf(condition).isEmpty() ? List.of(anyValueOf(level)) : List.of());
    }

    private RexNode anyValueOf(Level level) {
        return level.leaves().isEmpty()
                ? anyValueOf(level.groups().get(0))
                : row.presence(level.leaves().get(0));
    }

    /** Takes values that the test must have among its variables, though it does not read them. */
    private Clause test(RexNode condition, ImmutableBitSet nullExtended, List<RexNode> unread) {
        List<RexNode> operands = new ArrayList<>(row.operandsOf(condition, nullExtended));
        operands.addAll(unread);
        List<String> variables = new ArrayList<>();
        List<RelDataType> types = new ArrayList<>();
        for (RexNode operand : operands) {
            if (!variables.contains(draft.variableOf(operand))) {
                variables.add(draft.variableOf(operand));
                types.add(Expressions.nullable(row.rex(), operand.getType()));
            }
        }
        RexNode overVariables =
                row.withOperands(
                        condition,
                        nullExtended,
                        e ->
                                new RexInputRef(
                                        variables.indexOf(draft.variableOf(e)),
                                        Expressions.nullable(row.rex(), e.getType())));
        String label =
                RuleDraft.unique(block.printer().print(condition), new HashSet<>(tests.keySet()));
        RowTest code = TestCode.of(block.leaves().get(0).node(), types, overVariables);
        tests.put(
                label,
                new JoinSpec.Test(code, List.of(overVariables, variables, types).toString()));
        return new Clause.Test(label, variables);
    }

    private static Role roleOf(JoinRelType type) {
        return switch (type) {
            case LEFT -> Role.OPTIONAL;
            case FULL -> Role.FULL;
            case SEMI -> Role.EXISTS;
            case ANTI -> Role.NOT;
            default -> Role.INNER;
        };
    }
}
