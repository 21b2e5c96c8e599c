package io.flinkmpc.sql.planner.subqueries;

import io.flinkmpc.core.query.QueryException;
import io.flinkmpc.sql.planner.trees.TableAliases;
import io.flinkmpc.sql.planner.trees.Trees;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;
import javax.annotation.Nullable;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.Aggregate;
import org.apache.calcite.rel.core.Correlate;
import org.apache.calcite.rel.core.CorrelationId;
import org.apache.calcite.rel.core.Filter;
import org.apache.calcite.rel.core.Join;
import org.apache.calcite.rel.core.Project;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rel.type.RelDataTypeField;
import org.apache.calcite.rex.RexCorrelVariable;
import org.apache.calcite.rex.RexFieldAccess;
import org.apache.calcite.rex.RexNode;

/**
 * A node whose subqueries, or whose lateral right side, may read its input's row.
 *
 * <p>Calcite declares the variables only of WHERE and LATERAL, and in Flink 2 of a plain SELECT.
 * Any other variable has just the row type of its query's FROM, even above a GROUP BY. So its scope
 * is the one that {@link OuterReferences} has noted, or else the innermost whose FROM has that
 * type.
 *
 * @param row stands for the input's row; null for a lateral join that stays as it is
 * @param foreign the variables that the subquery reads outside its own subqueries, and that
 *     therefore belong to none of its nodes
 * @param claimed the variables so far that were taken for its own, and whether another scope fits
 */
record Scope(
        @Nullable Scope parent,
        RelNode node,
        @Nullable OuterRow row,
        Set<CorrelationId> foreign,
        Map<CorrelationId, Boolean> claimed) {

    /** The field of a variable, as a column of an {@link OuterRow}. */
    RexNode resolve(RexFieldAccess access, RexCorrelVariable variable) {
        List<RelDataTypeField> fields = OuterReferences.fieldsOf(variable);
        List<Scope> candidates = candidates(variable);
        int field = access.getField().getIndex();
        if (candidates.size() == 1 && candidates.get(0).node instanceof Correlate lateral) {
            // The variable also has the columns of the tables further right.
            if (field >= lateral.getLeft().getRowType().getFieldCount()) {
                throw new NotUnnestable(access);
            }
            return candidates.get(0).inputColumn(field).orElse(access);
        }
        for (boolean byName : new boolean[] {true, false}) {
            Predicate<RelDataType> isFrom = type -> fits(type, fields, byName);
            List<Scope> fitting =
                    candidates.stream()
                            .filter(scope -> scope.column(isFrom, field).isPresent())
                            .toList();
            if (!fitting.isEmpty()) {
                fitting.get(0).claim(variable.id, fitting.size() > 1);
                return fitting.get(0).column(isFrom, field).orElseThrow();
            }
        }
        throw new NotUnnestable(access);
    }

    /** Flink too gives a lone variable to the innermost query, and runs no subquery with two. */
    private void claim(CorrelationId id, boolean fitsOthers) {
        claimed.merge(id, fitsOthers, Boolean::logicalOr);
        if (claimed.size() > 1 && claimed.containsValue(true)) {
            throw new QueryException(
                    "Two nested queries have the same columns, and Flink's tree does not say whose"
                            + " a subquery reads. Rename the columns of one: FROM t AS u (...)");
        }
    }

    private List<Scope> candidates(RexCorrelVariable variable) {
        List<Scope> all = Stream.iterate(this, Objects::nonNull, Scope::parent).toList();
        List<Scope> nesting =
                all.stream().filter(scope -> !(scope.node instanceof Correlate)).toList();
        int levels = OuterReferences.levelsOf(variable);
        if (levels > 0 && levels <= nesting.size()) {
            return List.of(nesting.get(levels - 1));
        }
        for (Scope scope : all) {
            if (scope.node.getVariablesSet().contains(variable.id)) {
                return List.of(scope);
            }
        }
        List<Scope> possible = new ArrayList<>();
        for (Scope scope : nesting) {
            if (scope.foreign.contains(variable.id)) {
                possible.clear();
            }
            if (scope.mayOwnUndeclared()) {
                possible.add(scope);
            }
        }
        return possible;
    }

    private boolean mayOwnUndeclared() {
        boolean isWhere =
                node instanceof Filter filter
                        && !isOnOfLateral()
                        && !(TableAliases.bearer(filter) instanceof Aggregate);
        return node.getVariablesSet().isEmpty() && !isWhere;
    }

    /** Calcite makes that a filter at the top of the right side. */
    private boolean isOnOfLateral() {
        return node instanceof Filter
                && parent != null
                && parent.node instanceof Correlate lateral
                && lateral.getRight().equals(node);
    }

    private Optional<RexNode> column(Predicate<RelDataType> isFrom, int field) {
        if (row == null) {
            return Optional.empty();
        } else if (node instanceof Join join) {
            List<RexNode> columns =
                    Nodes.concat(Trees.columns(join.getLeft()), Trees.columns(join.getRight()));
            return isFrom.test(join.getRowType())
                    ? Optional.of(row.column(field, columns.get(field).getType()))
                    : Optional.empty();
        } else if (parent != null && isOnOfLateral() && isFrom.test(parent.node.getRowType())) {
            int width = parent.node.getInput(0).getRowType().getFieldCount();
            return field < width ? parent.inputColumn(field) : inputColumn(field - width);
        }
        int position = position(node.getInput(0), isFrom, field);
        return position < 0 ? Optional.empty() : inputColumn(position);
    }

    private Optional<RexNode> inputColumn(int position) {
        RelDataType type = Trees.columns(node.getInput(0)).get(position).getType();
        return Optional.ofNullable(row).map(outer -> outer.column(position, type));
    }

    /** Where a column of FROM is in a node that is FROM or groups it, or else -1. */
    private static int position(RelNode node, Predicate<RelDataType> isFrom, int field) {
        if (isFrom.test(node.getRowType())) {
            return field;
        }
        boolean passes =
                node instanceof Filter || node instanceof Project || node instanceof Aggregate;
        int below = passes ? position(node.getInput(0), isFrom, field) : -1;
        if (below >= 0 && node instanceof Aggregate aggregate) {
            return aggregate.getGroupSet().indexOf(below);
        } else if (below >= 0 && node instanceof Project project) {
            return project.getProjects().indexOf(Trees.columns(project.getInput()).get(below));
        }
        return below;
    }

    private static boolean fits(RelDataType type, List<RelDataTypeField> fields, boolean byName) {
        return type.getFieldCount() == fields.size()
                && type.getFieldList().stream()
                        .allMatch(own -> fits(own, fields.get(own.getIndex()), byName));
    }

    private static boolean fits(RelDataTypeField own, RelDataTypeField other, boolean byName) {
        return byName
                ? own.getName().equals(other.getName()) && fits(own, other, false)
                : own.getType().getFamily().equals(other.getType().getFamily())
                        || own.getType().getSqlTypeName() == other.getType().getSqlTypeName();
    }
}
