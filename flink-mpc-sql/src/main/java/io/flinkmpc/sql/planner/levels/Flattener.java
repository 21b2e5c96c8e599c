package io.flinkmpc.sql.planner.levels;

import io.flinkmpc.sql.planner.trees.Expressions;
import io.flinkmpc.sql.planner.trees.KeyCalls;
import io.flinkmpc.sql.planner.trees.Nulls;
import io.flinkmpc.sql.planner.trees.Trees;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.Filter;
import org.apache.calcite.rel.core.Join;
import org.apache.calcite.rel.core.JoinRelType;
import org.apache.calcite.rel.core.Project;
import org.apache.calcite.rex.RexInputRef;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.rex.RexUtil;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.util.ImmutableBitSet;
import org.apache.flink.annotation.Internal;

/** Flattens the joins, filters and projections at the top of a tree. */
@Internal
public final class Flattener {
    private final WideRow row;
    private final Map<RelNode, String> declined;
    private final boolean cutsProducts;
    private final List<Join> joins = new ArrayList<>();
    private final Piece top;

    private Flattener(RelNode root, Map<RelNode, String> declined, boolean cutsProducts) {
        this.row = new WideRow(root.getCluster().getRexBuilder());
        this.declined = declined;
        this.cutsProducts = cutsProducts;
        this.top = flatten(root, NullRejection.NONE);
        top.level().forEach(new EitherKeys(row)::apply);
        top.level().forEach(new Bands(row)::apply);
    }

    /**
     * Flattens as much as one rule can hold. A product of tables may have its keys further up, so
     * it is materialised for a key's sake only if the block has no other.
     *
     * @param declined the joins that are left to Flink, with reasons; more may be added
     */
    public static Flattener of(RelNode root, Map<RelNode, String> declined) {
        Flattener whole = new Flattener(root, declined, false);
        return whole.obstacle().isEmpty() ? whole : new Flattener(root, declined, true);
    }

    /** Why the joins are better left to Flink, if they are. */
    public Optional<String> obstacle() {
        return top.level().conditions().stream()
                .filter(condition -> Obstacles.isLoneEquality(row, top.level(), condition))
                .findFirst()
                .map(equality -> Obstacles.noKey(row, equality));
    }

    public WideRow row() {
        return row;
    }

    public Piece top() {
        return top;
    }

    /** The joins that are no longer in any leaf. */
    public List<Join> joins() {
        return joins;
    }

    private Piece flatten(RelNode node, NullRejection above) {
        if (node instanceof Filter filter && RexUtil.isDeterministic(filter.getCondition())) {
            return flattenFilter(filter, above);
        }
        if (node instanceof Project project && canInline(project)) {
            Piece input = flatten(project.getInput(), above.below(project.getProjects()));
            List<RexNode> columns =
                    project.getProjects().stream().map(e -> over(e, input.columns())).toList();
            if (!reachesJoin(project)) {
                rename(columns, project.getRowType().getFieldNames());
            }
            return new Piece(input.level(), columns);
        }
        if (node instanceof Join join && isCandidate(join)) {
            Runnable undo = checkpoint();
            Optional<Piece> joined = flattenJoin(join, above);
            if (joined.isPresent()) {
                joins.add(join);
                return joined.get();
            }
            undo.run();
        }
        return leaf(node, false);
    }

    private Piece flattenFilter(Filter filter, NullRejection above) {
        Runnable undo = checkpoint();
        int first = row.leaves().size();
        Piece input = flatten(filter.getInput(), above.and(filter.getCondition()));
        List<RexNode> conditions = conjuncts(filter.getCondition(), input.columns());
        if (Cuts.couldFailEarly(row, input.level(), conditions, true)) {
            undo.run();
            input = leaf(filter.getInput(), false);
            conditions = conjuncts(filter.getCondition(), input.columns());
        }
        if (row.leaves().size() == first + 1) {
            row.leaves().get(first).filters().addAll(conditions);
        }
        return filtered(input, conditions);
    }

    /** Returns what forgets all leaves and joins that are added from now on. */
    private Runnable checkpoint() {
        int leavesBefore = row.leaves().size();
        int joinsBefore = joins.size();
        return () -> {
            row.leaves().subList(leavesBefore, row.leaves().size()).clear();
            joins.subList(joinsBefore, joins.size()).clear();
        };
    }

    private Optional<Piece> flattenJoin(Join join, NullRejection above) {
        JoinRelType type = above.typeOf(join);
        Runnable undoBoth = checkpoint();
        Piece left = flatten(join.getLeft(), above.leftOf(join));
        Optional<Piece> keyed =
                type == JoinRelType.SEMI ? withDistinctKeys(join, left) : Optional.empty();
        if (keyed.isPresent()) {
            return keyed;
        }
        Runnable undoRight = checkpoint();
        Piece right = flatten(join.getRight(), above.rightOf(join));
        if (Cuts.cannotNest(row, left, type.generatesNullsOnLeft(), false)
                || hidesKey(type, left, right, on(join, left, right))
                || couldFailEarly(type, left, on(join, left, right))
                || needsBareLeaf(type, left, on(join, left, right))) {
            undoBoth.run();
            left = leaf(join.getLeft(), false);
            undoRight = checkpoint();
            right = flatten(join.getRight(), above.rightOf(join));
        }
        if (Cuts.cannotNest(row, right, type.generatesNullsOnRight(), !type.projectsRight())
                || hidesKey(type, right, left, on(join, left, right))
                || couldFailEarly(type, right, on(join, left, right))) {
            undoRight.run();
            right = leaf(join.getRight(), false);
        }
        List<RexNode> columns = new ArrayList<>(nullExtended(left, type.generatesNullsOnLeft()));
        if (type.projectsRight()) {
            columns.addAll(nullExtended(right, type.generatesNullsOnRight()));
        }
        List<RexNode> on = on(join, left, right);
        if (type == JoinRelType.INNER) {
            return Optional.of(
                    filtered(new Piece(Level.product(left.level(), right.level()), columns), on));
        }
        Level level = OuterLevels.nest(row, type, left.level(), right.level(), on);
        Level group = level.groups().get(level.groups().size() - 1);
        Optional<String> obstacle = Obstacles.of(row, level, group);
        obstacle.ifPresent(reason -> declined.put(join, reason));
        return obstacle.isPresent() ? Optional.empty() : Optional.of(new Piece(level, columns));
    }

    /** A full join on an OR of keys takes {@link Bridges}, which stand for a whole leaf. */
    private boolean needsBareLeaf(JoinRelType type, Piece left, List<RexNode> on) {
        List<RexNode> across = on.stream().filter(e -> row.leavesOf(e).cardinality() > 1).toList();
        return type == JoinRelType.FULL
                && !left.level().isBareLeaf()
                && across.stream().anyMatch(e -> e.isA(SqlKind.OR))
                && across.stream().noneMatch(e -> e.isA(SqlKind.EQUALS));
    }

    private boolean couldFailEarly(JoinRelType type, Piece input, List<RexNode> on) {
        return Cuts.couldFailEarly(row, input.level(), on, type == JoinRelType.INNER);
    }

    private boolean hidesKey(JoinRelType type, Piece input, Piece other, List<RexNode> on) {
        Level level = input.level();
        return Cuts.hidesKey(row, level, other.level(), on)
                && (cutsProducts
                        || type != JoinRelType.INNER
                        || level.connects(row, ImmutableBitSet.of(level.leaves())));
    }

    /** A semi join on equalities is an inner join with the distinct keys of its right side. */
    private Optional<Piece> withDistinctKeys(Join join, Piece left) {
        Piece right = leaf(join.getRight(), true);
        Level both = Level.of(JoinRelType.INNER, right.level().leaves().get(0));
        both.leaves().addAll(left.level().leaves());
        List<RexNode> on = on(join, left, right);
        List<RexNode> across =
                on.stream()
                        .filter(e -> row.leavesOf(e).get(row.leaves().size() - 1))
                        .filter(e -> !right.level().holds(row, e))
                        .toList();
        if (across.isEmpty()
                || couldFailEarly(JoinRelType.SEMI, left, on)
                || !on.stream()
                        .allMatch(e -> row.leavesOf(e).cardinality() > 1 || row.isSafeBelow(e))
                || !across.stream()
                        .allMatch(
                                e ->
                                        both.holds(row, e)
                                                && row.keyOf(e, both.nullExtended()).isPresent())) {
            row.leaves().remove(row.leaves().size() - 1);
            return Optional.empty();
        }
        return Optional.of(
                filtered(
                        new Piece(Level.product(left.level(), right.level()), left.columns()), on));
    }

    private List<RexNode> nullExtended(Piece input, boolean nullExtended) {
        return input.columns().stream()
                .map(e -> nullExtended ? Nulls.nullExtended(row.rex(), e) : e)
                .toList();
    }

    private Piece filtered(Piece input, List<RexNode> conditions) {
        input.level().conditions().addAll(conditions);
        return UnmatchedRows.apply(row, input);
    }

    private Piece leaf(RelNode node, boolean distinct) {
        int leaf = row.add(node, distinct);
        int offset = row.leaves().get(leaf).offset();
        return new Piece(
                Level.of(JoinRelType.INNER, leaf),
                Trees.columns(node).stream().map(column -> RexUtil.shift(column, offset)).toList());
    }

    /** Gives the columns of the latest leaf the names by which the query knows them. */
    private void rename(List<RexNode> columns, List<String> names) {
        Leaf leaf = row.leaves().get(row.leaves().size() - 1);
        for (int index = columns.size() - 1; index >= 0; index--) {
            if (columns.get(index) instanceof RexInputRef column
                    && !names.get(index).contains("$")) {
                leaf.names().set(column.getIndex() - leaf.offset(), names.get(index));
            }
        }
    }

    private boolean isCandidate(Join join) {
        return join.getVariablesSet().isEmpty()
                && RexUtil.isDeterministic(join.getCondition())
                && !declined.containsKey(join);
    }

    /** Expressions over a single table stay with it, where each is evaluated once for a row. */
    private boolean canInline(Project project) {
        return project.getProjects().stream()
                        .map(KeyCalls::unwidened)
                        .allMatch(RexInputRef.class::isInstance)
                || (!project.containsOver()
                        && project.getProjects().stream().allMatch(RexUtil::isDeterministic)
                        && reachesJoin(project.getInput()));
    }

    private boolean reachesJoin(RelNode node) {
        if (node instanceof Project || node instanceof Filter) {
            return Trees.expressions(node).stream().allMatch(RexUtil::isDeterministic)
                    && reachesJoin(node.getInput(0));
        }
        return node instanceof Join join && isCandidate(join);
    }

    private List<RexNode> conjuncts(RexNode condition, List<RexNode> input) {
        return Conjuncts.of(row, over(condition, input));
    }

    private List<RexNode> on(Join join, Piece left, Piece right) {
        return conjuncts(
                join.getCondition(),
                Stream.concat(left.columns().stream(), right.columns().stream()).toList());
    }

    /** Calcite adds casts that only allow NULL where it changes the type of a join. */
    private RexNode over(RexNode expression, List<RexNode> input) {
        RexNode plain =
                expression.getType().isNullable()
                        ? RexUtil.removeNullabilityCast(row.rex().getTypeFactory(), expression)
                        : expression;
        return Expressions.substitute(plain, column -> input.get(column.getIndex()));
    }
}
