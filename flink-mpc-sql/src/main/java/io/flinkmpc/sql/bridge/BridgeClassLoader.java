package io.flinkmpc.sql.bridge;

import io.flinkmpc.core.query.QueryException;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.flink.api.common.RuntimeExecutionMode;
import org.apache.flink.configuration.ExecutionOptions;
import org.apache.flink.table.api.bridge.internal.AbstractStreamTableEnvironmentImpl;
import org.apache.flink.table.api.bridge.java.StreamTableEnvironment;
import org.apache.flink.table.delegation.Planner;

/**
 * Loads the package {@code io.flinkmpc.sql.planner} so that it sees both this library and Flink's
 * planner. The library therefore brings no parser, and a Calcite of the application's is not used.
 */
final class BridgeClassLoader extends ClassLoader {
    private static final String OWN_PACKAGE = "io.flinkmpc.sql.planner.";
    private static final List<String> PLANNER_PACKAGES =
            List.of(
                    "org.apache.calcite.",
                    "org.apache.flink.calcite.",
                    "org.apache.flink.sql.parser.",
                    "org.apache.flink.table.planner.",
                    "scala.");
    private static final Map<ClassLoader, BridgeClassLoader> BY_PLANNER = new ConcurrentHashMap<>();

    private final ClassLoader planner;

    private BridgeClassLoader(ClassLoader planner) {
        super(BridgeClassLoader.class.getClassLoader());
        this.planner = planner;
    }

    static PlannerBridge connect(StreamTableEnvironment tables) {
        if (!(tables instanceof AbstractStreamTableEnvironmentImpl environment)) {
            throw new QueryException("Create the environment with StreamTableEnvironment.create");
        }
        if (tables.getConfig().get(ExecutionOptions.RUNTIME_MODE) != RuntimeExecutionMode.BATCH) {
            throw new QueryException(
                    "The table environment must be in batch mode: call"
                            + " setRuntimeMode(RuntimeExecutionMode.BATCH) before creating it");
        }
        return create(
                environment.getPlanner(),
                "FlinkPlanner",
                PlannerBridge.class,
                AbstractStreamTableEnvironmentImpl.class,
                environment);
    }

    /** Calls the one-argument constructor of a class of that package. */
    static <T, A> T create(
            Planner planner, String name, Class<T> type, Class<A> parameter, A argument) {
        try {
            return BY_PLANNER
                    .computeIfAbsent(planner.getClass().getClassLoader(), BridgeClassLoader::new)
                    .loadClass(OWN_PACKAGE + name)
                    .asSubclass(type)
                    .getConstructor(parameter)
                    .newInstance(argument);
        } catch (ReflectiveOperationException e) {
            throw new IllegalStateException("Cannot reach the SQL planner of this Flink", e);
        }
    }

    @Override
    protected Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
        if (name.startsWith(OWN_PACKAGE)) {
            synchronized (getClassLoadingLock(name)) {
                Class<?> loaded = findLoadedClass(name);
                return loaded != null ? loaded : findClass(name);
            }
        }
        return PLANNER_PACKAGES.stream().anyMatch(name::startsWith)
                ? planner.loadClass(name)
                : super.loadClass(name, resolve);
    }

    @Override
    protected Class<?> findClass(String name) throws ClassNotFoundException {
        if (!name.startsWith(OWN_PACKAGE)) {
            throw new ClassNotFoundException(name);
        }
        try (InputStream file = getResourceAsStream(name.replace('.', '/') + ".class")) {
            if (file == null) {
                throw new ClassNotFoundException(name);
            }
            byte[] bytes = file.readAllBytes();
            return defineClass(name, bytes, 0, bytes.length);
        } catch (IOException e) {
            throw new ClassNotFoundException(name, e);
        }
    }
}
