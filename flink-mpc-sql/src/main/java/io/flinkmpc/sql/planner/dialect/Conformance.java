package io.flinkmpc.sql.planner.dialect;

import java.lang.reflect.Proxy;
import java.util.Set;
import org.apache.calcite.sql.validate.SqlConformance;

/** Calcite's switches for what it accepts. */
final class Conformance {
    private Conformance() {}

    /**
     * A conformance with more switches on. It is a proxy because the switches differ between
     * versions of Flink, and Calcite's own delegate resets some of them.
     */
    static SqlConformance allowing(SqlConformance base, String... switches) {
        Set<String> on = Set.of(switches);
        return (SqlConformance)
                Proxy.newProxyInstance(
                        SqlConformance.class.getClassLoader(),
                        new Class<?>[] {SqlConformance.class},
                        (proxy, method, arguments) ->
                                on.contains(method.getName())
                                        ? true
                                        : method.invoke(base, arguments));
    }
}
