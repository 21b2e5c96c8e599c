package io.flinkmpc.sql.planner;

import io.flinkmpc.sql.bridge.OptimizerHook;
import io.flinkmpc.sql.planner.dialect.ReplacedOperators;
import io.flinkmpc.sql.planner.keys.ExactEquality;
import java.util.Optional;
import org.apache.calcite.sql.util.SqlOperatorTables;
import org.apache.flink.annotation.Internal;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.table.api.TableConfig;
import org.apache.flink.table.delegation.Planner;
import org.apache.flink.table.planner.calcite.CalciteConfig;
import org.apache.flink.table.planner.calcite.CalciteConfig$;
import org.apache.flink.table.planner.delegation.PlannerBase;
import org.apache.flink.table.planner.plan.optimize.program.BatchOptimizeContext;
import org.apache.flink.table.planner.plan.optimize.program.FlinkChainedProgram;
import org.apache.flink.table.planner.utils.JavaScalaConversionUtil;
import org.apache.flink.table.planner.utils.TableConfigUtils;

/**
 * Hooks into the optimiser by way of the table configuration, from which Flink takes its batch
 * program and further operators. Whatever else has been configured there stays.
 */
@Internal
public final class ProgramHook implements OptimizerHook {
    private final PlannerBase planner;

    public ProgramHook(Planner planner) {
        this.planner = (PlannerBase) planner;
    }

    @Override
    public Optional<Owner> owner() {
        return configured()
                .flatMap(
                        program ->
                                program instanceof HookedProgram hooked
                                        ? hooked.ownerFor(planner)
                                        : Optional.empty());
    }

    @Override
    public void attach(Owner owner) {
        TableConfig config = planner.getTableConfig();
        HookedProgram program =
                new HookedProgram(planner, owner, configured().flatMap(HookedProgram::unhook));
        // A table that is added is asked after Flink's, and sees the operators found there.
        ReplacedOperators equalities =
                new ReplacedOperators(
                        SqlOperatorTables.chain(),
                        operator -> owner.isEnabled() ? ExactEquality.replace(operator) : operator);
        config.setPlannerConfig(
                CalciteConfig$.MODULE$
                        .createBuilder(TableConfigUtils.getCalciteConfig(config))
                        .replaceBatchProgram(program)
                        .addSqlOperatorTable(equalities)
                        .build());
    }

    @Override
    @SuppressWarnings("deprecation") // A plain TableEnvironment shows it nowhere else.
    public StreamExecutionEnvironment environment() {
        return planner.getExecEnv();
    }

    private Optional<FlinkChainedProgram<BatchOptimizeContext>> configured() {
        CalciteConfig config = TableConfigUtils.getCalciteConfig(planner.getTableConfig());
        return JavaScalaConversionUtil.toJava(config.getBatchProgram());
    }
}
