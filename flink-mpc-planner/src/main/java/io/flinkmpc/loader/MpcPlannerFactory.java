package io.flinkmpc.loader;

import io.flinkmpc.sql.dropin.Installation;
import org.apache.flink.annotation.Internal;
import org.apache.flink.table.api.TableConfig;
import org.apache.flink.table.delegation.Planner;
import org.apache.flink.table.delegation.PlannerFactory;
import org.slf4j.LoggerFactory;

/** Makes Flink's own planners, with flink-mpc waiting in each for {@code mpc.sql.enabled}. */
@Internal
public final class MpcPlannerFactory extends StandIn implements PlannerFactory {
    @Override
    public Planner create(Context context) {
        Planner planner = flinks("DelegatePlannerFactory", PlannerFactory.class).create(context);
        TableConfig config = context.getTableConfig();
        try {
            Installation.in(planner, config).observe(new Shipper(config));
        } catch (RuntimeException | LinkageError e) {
            LoggerFactory.getLogger(MpcPlannerFactory.class)
                    .warn("Flink runs every query, as flink-mpc does not fit its planner", e);
        }
        return planner;
    }
}
