package io.flinkmpc.sql.planner.nodes;

import io.flinkmpc.core.query.Atom;
import io.flinkmpc.core.query.Clause;
import io.flinkmpc.core.query.HeadTerm;
import io.flinkmpc.core.query.Role;
import io.flinkmpc.core.query.Rule;
import io.flinkmpc.core.query.Term;
import io.flinkmpc.sql.planner.trees.Trees;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.IntUnaryOperator;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.Calc;
import org.apache.calcite.rel.core.Exchange;
import org.apache.calcite.rel.core.TableScan;
import org.apache.calcite.rel.core.Union;
import org.apache.calcite.rex.RexProgram;
import org.apache.calcite.util.ImmutableIntList;
import org.apache.flink.annotation.Internal;
import org.apache.flink.table.api.config.OptimizerConfigOptions;
import org.apache.flink.table.catalog.CatalogTable;
import org.apache.flink.table.connector.source.abilities.SupportsDynamicFiltering;
import org.apache.flink.table.planner.calcite.FlinkTypeFactory;
import org.apache.flink.table.planner.plan.nodes.physical.batch.BatchPhysicalGroupAggregateBase;
import org.apache.flink.table.planner.plan.schema.TableSourceTable;
import org.apache.flink.table.planner.utils.DynamicPartitionPruningUtils;
import org.apache.flink.table.planner.utils.ShortcutUtils;
import org.apache.flink.table.types.logical.LogicalTypeRoot;

/**
 * Flink's dynamic partition pruning, for the inputs of a join of ours. The keys of a filtered input
 * are collected first, and a partitioned source opens only the partitions that they name. Flink
 * decides which inputs and sources qualify, and builds the nodes.
 */
@Internal
public final class DynamicPruning {
    private final RelNode dimension;

    private DynamicPruning(RelNode dimension) {
        this.dimension = dimension;
    }

    /** Takes the physical inputs of a rule, and returns them with their scans pruned. */
    static List<RelNode> apply(Rule rule, List<RelNode> inputs) {
        if (!ShortcutUtils.unwrapTableConfig(inputs.get(0))
                .get(OptimizerConfigOptions.TABLE_OPTIMIZER_DYNAMIC_FILTERING_ENABLED)) {
            return inputs;
        }
        List<RelNode> pruned = new ArrayList<>(inputs);
        for (Atom fact : rule.atoms()) {
            int input = Atoms.inputOf(rule, fact);
            if (!isOnlyReader(rule, fact) || !mayApplyTo(inputs.get(input))) {
                continue;
            }
            for (Atom filter : filtersOf(rule, rule.body(), fact)) {
                RelNode dimension = inputs.get(Atoms.inputOf(rule, filter));
                if (DynamicPartitionPruningUtils.isDppDimSide(dimension)) {
                    Map<Integer, Integer> keys = keys(fact, filter.terms(), at -> at);
                    pruned.set(input, new DynamicPruning(dimension).prune(pruned.get(input), keys));
                }
            }
        }
        return pruned;
    }

    /** Whether a tree reads a partitioned table that takes such keys. */
    public static boolean mayApplyTo(RelNode tree) {
        return Trees.anyNode(
                tree,
                node ->
                        node instanceof TableScan
                                && node.getTable() instanceof TableSourceTable table
                                && table.tableSource() instanceof SupportsDynamicFiltering
                                && table.contextResolvedTable().getResolvedTable()
                                        instanceof CatalogTable definition
                                && definition.isPartitioned());
    }

    /** The atoms without a match in which a row of {@code fact} changes no result. */
    private static List<Atom> filtersOf(Rule rule, List<Clause> level, Atom fact) {
        List<Atom> own = Atoms.of(rule, level);
        List<Atom> filters = new ArrayList<>();
        for (Clause clause : level) {
            if (clause instanceof Clause.Group group) {
                if (own.contains(fact) && group.role() == Role.EXISTS) {
                    filters.addAll(Atoms.of(rule, group.clauses()));
                }
                filters.addAll(filtersOf(rule, group.clauses(), fact));
                boolean optional = group.role() != Role.FULL && group.role() != Role.INNER;
                if (optional && Atoms.of(rule, group.clauses()).contains(fact)) {
                    filters.addAll(own);
                }
            }
        }
        if (own.contains(fact)) {
            filters.addAll(own);
        }
        return filters;
    }

    /** Takes the columns of the node that must equal columns of the dimension. */
    private RelNode prune(RelNode node, Map<Integer, Integer> keys) {
        if (keys.isEmpty()) {
            return node;
        } else if (node instanceof Calc calc) {
            RexProgram program = calc.getProgram();
            Map<Integer, Integer> below = below(keys, program::getSourceField);
            return Trees.withInputs(node, input -> prune(input, below));
        } else if (node instanceof BatchPhysicalGroupAggregateBase aggregate) {
            int[] grouping = aggregate.grouping();
            Map<Integer, Integer> below =
                    below(keys, at -> at < grouping.length ? grouping[at] : -1);
            return Trees.withInputs(node, input -> prune(input, below));
        } else if (node instanceof Exchange || node instanceof Union) {
            return Trees.withInputs(node, input -> prune(input, keys));
        } else if (node instanceof MpcRel ours && ours.operator() instanceof MultiJoin join) {
            return join.spec().output().isOneRow()
                    ? node
                    : pruneJoin(node, join.spec().rule(), keys);
        }
        // A source compares the collected values with its own, so the types must agree.
        List<Integer> columns =
                keys.keySet().stream()
                        .filter(
                                column ->
                                        typeOf(node, column)
                                                .equals(
                                                        typeOf(
                                                                dimension,
                                                                keys.getOrDefault(column, -1))))
                        .toList();
        if (!(node instanceof TableScan) || columns.isEmpty()) {
            return node;
        }
        return KeyCollector.under(
                DynamicPartitionPruningUtils.canConvertAndConvertDppFactSide(
                                node,
                                ImmutableIntList.copyOf(columns),
                                dimension,
                                ImmutableIntList.copyOf(columns.stream().map(keys::get).toList()))
                        .f1);
    }

    private static LogicalTypeRoot typeOf(RelNode node, int column) {
        return FlinkTypeFactory.toLogicalType(
                        node.getRowType().getFieldList().get(column).getType())
                .getTypeRoot();
    }

    private RelNode pruneJoin(RelNode node, Rule rule, Map<Integer, Integer> keys) {
        List<Term> head =
                rule.head().stream()
                        .<Term>map(
                                term ->
                                        term instanceof HeadTerm.Variable variable
                                                ? new Term.Variable(variable.name())
                                                : new Term.Wildcard())
                        .toList();
        List<RelNode> inputs = new ArrayList<>(node.getInputs());
        for (Atom atom : Atoms.required(rule)) {
            if (isOnlyReader(rule, atom)) {
                int input = Atoms.inputOf(rule, atom);
                inputs.set(
                        input,
                        prune(
                                inputs.get(input),
                                keys(atom, head, at -> keys.getOrDefault(at, -1))));
            }
        }
        return node.copy(node.getTraitSet(), inputs);
    }

    /** By column of an atom, the dimension's column that its variable has among other terms. */
    private static Map<Integer, Integer> keys(
            Atom atom, List<Term> others, IntUnaryOperator column) {
        Map<Integer, Integer> keys = new TreeMap<>();
        for (int at = 0; at < others.size(); at++) {
            int own = atom.terms().indexOf(others.get(at));
            if (others.get(at) instanceof Term.Variable && own >= 0 && column.applyAsInt(at) >= 0) {
                keys.put(own, column.applyAsInt(at));
            }
        }
        return keys;
    }

    private static Map<Integer, Integer> below(
            Map<Integer, Integer> keys, IntUnaryOperator source) {
        Map<Integer, Integer> below = new TreeMap<>();
        keys.forEach((column, ofDimension) -> below.put(source.applyAsInt(column), ofDimension));
        below.remove(-1);
        return below;
    }

    private static boolean isOnlyReader(Rule rule, Atom atom) {
        return rule.atoms().stream()
                        .filter(other -> other.relation().equals(atom.relation()))
                        .count()
                == 1;
    }
}
