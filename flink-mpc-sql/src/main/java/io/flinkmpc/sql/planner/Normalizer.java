package io.flinkmpc.sql.planner;

import io.flinkmpc.sql.planner.keys.ConstantLists;
import io.flinkmpc.sql.planner.keys.InferredScans;
import io.flinkmpc.sql.planner.keys.KeyMeanings;
import io.flinkmpc.sql.planner.keys.NotInKeys;
import io.flinkmpc.sql.planner.keys.SetKeys;
import io.flinkmpc.sql.planner.keys.SpelledKeys;
import io.flinkmpc.sql.planner.subqueries.Unnesting;
import io.flinkmpc.sql.planner.trees.Trees;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.Join;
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
        tree = Trees.contains(tree, Join.class) ? PredicatePushDown.apply(tree) : tree;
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
