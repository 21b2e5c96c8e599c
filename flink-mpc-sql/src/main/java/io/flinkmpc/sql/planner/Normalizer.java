package io.flinkmpc.sql.planner;

import io.flinkmpc.sql.planner.keys.ConstantLists;
import io.flinkmpc.sql.planner.keys.InferredScans;
import io.flinkmpc.sql.planner.keys.KeyMeanings;
import io.flinkmpc.sql.planner.keys.NotInKeys;
import io.flinkmpc.sql.planner.keys.SetKeys;
import io.flinkmpc.sql.planner.keys.SpelledKeys;
import io.flinkmpc.sql.planner.subqueries.Unnesting;
import io.flinkmpc.sql.planner.trees.Trees;
import java.util.ArrayList;
import java.util.List;
import org.apache.calcite.plan.RelOptRule;
import org.apache.calcite.plan.RelOptUtil;
import org.apache.calcite.plan.hep.HepMatchOrder;
import org.apache.calcite.plan.hep.HepPlanner;
import org.apache.calcite.plan.hep.HepProgramBuilder;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.Filter;
import org.apache.calcite.rel.core.Join;
import org.apache.calcite.rel.core.JoinRelType;
import org.apache.calcite.rel.core.Project;
import org.apache.calcite.rel.rules.CoreRules;
import org.apache.calcite.sql.SqlKind;
import org.apache.flink.table.api.TableConfig;
import org.apache.flink.table.catalog.CatalogManager;
import org.apache.flink.table.catalog.FunctionCatalog;
import org.apache.flink.table.module.ModuleManager;
import org.apache.flink.table.planner.calcite.FlinkRelBuilder;
import org.apache.flink.table.planner.calcite.RexFactory;
import org.apache.flink.table.planner.delegation.PlannerBase;
import org.apache.flink.table.planner.plan.optimize.program.BatchOptimizeContext;
import org.apache.flink.table.planner.plan.optimize.program.FlinkBatchProgram;
import org.apache.flink.table.planner.plan.optimize.program.FlinkChainedProgram;
import org.apache.flink.table.planner.plan.rules.logical.FlinkFilterJoinRule;

/**
 * Prepares a tree for the split. Equalities get their {@linkplain KeyMeanings meaning}. Then
 * subqueries {@linkplain Unnesting become joins}, and predicates move down to the joins they
 * restrict. A step that a query does not need is skipped.
 */
final class Normalizer {
    private final PlannerBase planner;

    Normalizer(PlannerBase planner) {
        this.planner = planner;
    }

    RelNode normalize(RelNode written) {
        RelNode tree = ConstantLists.apply(written);
        tree = InferredScans.areIn(tree) ? KeyMeanings.bySpelling(tree) : tree;
        tree = KeyMeanings.byValue(tree);
        tree = Unnesting.isNeeded(tree) ? unnest(tree) : tree;
        tree = new SpelledKeys(planner, tree.getCluster().getRexBuilder()).resolve(tree);
        tree = SetKeys.apply(tree);
        tree = Trees.anyNode(tree, Normalizer::hidesPredicates) ? pushPredicates(tree) : tree;
        return NotInKeys.apply(tree);
    }

    private RelNode unnest(RelNode tree) {
        return Unnesting.apply(tree).orElseGet(() -> unnestByFlink(tree));
    }

    private RelNode unnestByFlink(RelNode tree) {
        FlinkChainedProgram<BatchOptimizeContext> phases =
                FlinkBatchProgram.buildProgram(planner.getTableConfig());
        RelNode lateral =
                phases.get(FlinkBatchProgram.SUBQUERY_REWRITE())
                        .get()
                        .optimize(tree, new Context());
        return phases.get(FlinkBatchProgram.DECORRELATE()).get().optimize(lateral, new Context());
    }

    /** Whether a predicate at this node may belong to a join that its block does not reach. */
    private static boolean hidesPredicates(RelNode node) {
        return (node instanceof Filter || node instanceof Join)
                && Trees.anyNode(
                        node,
                        below ->
                                (endsBlock(below) && Trees.contains(below, Join.class))
                                        || hasKeyOfSeveralTables(below));
    }

    /** Such a key is computed on an input of its join, so it must stand at that join. */
    private static boolean hasKeyOfSeveralTables(RelNode node) {
        return node instanceof Filter filter
                && filter.getInput() instanceof Join join
                && Trees.anyNode(join, below -> below instanceof Join && !below.equals(join))
                && RelOptUtil.conjunctions(filter.getCondition()).stream()
                        .filter(e -> RelOptUtil.InputFinder.bits(e).cardinality() > 2)
                        .anyMatch(
                                e ->
                                        RelOptUtil.disjunctions(e).stream()
                                                .allMatch(branch -> branch.isA(SqlKind.EQUALS)));
    }

    private static boolean endsBlock(RelNode node) {
        return node instanceof Join join
                ? join.getJoinType() != JoinRelType.INNER
                : !(node instanceof Filter || node instanceof Project);
    }

    private RelNode pushPredicates(RelNode tree) {
        List<RelOptRule> rules =
                new ArrayList<>(
                        List.of(
                                FlinkFilterJoinRule.FILTER_INTO_JOIN,
                                FlinkFilterJoinRule.JOIN_CONDITION_PUSH,
                                CoreRules.FILTER_AGGREGATE_TRANSPOSE,
                                CoreRules.FILTER_SET_OP_TRANSPOSE,
                                CoreRules.FILTER_MERGE));
        if (Trees.isDeterministic(tree)) {
            rules.add(CoreRules.FILTER_PROJECT_TRANSPOSE);
        }
        HepPlanner pusher =
                new HepPlanner(
                        new HepProgramBuilder()
                                .addMatchOrder(HepMatchOrder.BOTTOM_UP)
                                .addRuleCollection(rules)
                                .build(),
                        new Context());
        pusher.setRoot(tree);
        return pusher.findBestExp();
    }

    /** What Flink's rules ask of the optimiser that runs them. */
    private final class Context implements BatchOptimizeContext {
        @Override
        public boolean isBatchMode() {
            return true;
        }

        @Override
        public ClassLoader getClassLoader() {
            return planner.getFlinkContext().getClassLoader();
        }

        @Override
        public TableConfig getTableConfig() {
            return planner.getTableConfig();
        }

        @Override
        public FunctionCatalog getFunctionCatalog() {
            return planner.functionCatalog();
        }

        @Override
        public CatalogManager getCatalogManager() {
            return planner.catalogManager();
        }

        @Override
        public ModuleManager getModuleManager() {
            return planner.moduleManager();
        }

        @Override
        public RexFactory getRexFactory() {
            return planner.getFlinkContext().getRexFactory();
        }

        @Override
        public FlinkRelBuilder getFlinkRelBuilder() {
            return planner.createRelBuilder();
        }

        @Override
        public boolean needFinalTimeIndicatorConversion() {
            return true;
        }
    }
}
