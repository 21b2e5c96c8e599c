package io.flinkmpc.loader;

import java.util.Set;
import org.apache.flink.configuration.ConfigOption;
import org.apache.flink.table.api.TableException;
import org.apache.flink.table.delegation.PlannerFactory;
import org.apache.flink.table.factories.Factory;

/**
 * A factory under the name of Flink's own. Flink makes one whenever it looks for any factory, a
 * connector's too, so making one must neither cost nor fail.
 */
abstract class StandIn implements Factory {
    private static final String LOADER_PACKAGE = "org.apache.flink.table.planner.loader.";

    /** Makes a factory of Flink's loader, by the simple name of its class. */
    static <T> T flinks(String name, Class<T> type) {
        try {
            return Class.forName(LOADER_PACKAGE + name)
                    .asSubclass(type)
                    .getConstructor()
                    .newInstance();
        } catch (ClassNotFoundException e) {
            throw new TableException(
                    "Flink's planner is missing. Take flink-mpc-planner.jar out of Flink's lib folder,"
                            + " and run: java -jar flink-mpc-planner.jar FLINK_HOME",
                    e);
        } catch (ReflectiveOperationException e) {
            throw new TableException("Cannot load Flink's planner", e);
        }
    }

    @Override
    public String factoryIdentifier() {
        return PlannerFactory.DEFAULT_IDENTIFIER;
    }

    @Override
    public Set<ConfigOption<?>> requiredOptions() {
        return Set.of();
    }

    @Override
    public Set<ConfigOption<?>> optionalOptions() {
        return Set.of();
    }
}
