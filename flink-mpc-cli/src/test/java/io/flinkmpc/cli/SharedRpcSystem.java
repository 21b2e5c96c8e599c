package io.flinkmpc.cli;

import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Proxy;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.runtime.rpc.RpcSystem;
import org.apache.flink.runtime.rpc.RpcSystemLoader;
import org.apache.flink.runtime.rpc.pekko.PekkoRpcSystemLoader;

/**
 * Lets the clusters that tests start in this process share the classes of Flink's RPC system. Flink
 * would unpack and load them anew for each call of the command, which takes longer than most jobs.
 * A process that a test starts has no {@link Call}, and so loads them as the command does.
 */
public final class SharedRpcSystem implements RpcSystemLoader {
    private static volatile boolean enabled;
    private static RpcSystem shared;

    static void enable() {
        enabled = true;
    }

    /** Flink tries the loader with the least number first. */
    @Override
    public int getLoadPriority() {
        return enabled ? Integer.MIN_VALUE : Integer.MAX_VALUE;
    }

    @Override
    public RpcSystem loadRpcSystem(Configuration settings) {
        return shared();
    }

    private static synchronized RpcSystem shared() {
        if (shared == null) {
            RpcSystem loaded = new PekkoRpcSystemLoader().loadRpcSystem(new Configuration());
            Runtime.getRuntime().addShutdownHook(new Thread(loaded::close));
            shared = neverClosing(loaded);
        }
        return shared;
    }

    private static RpcSystem neverClosing(RpcSystem system) {
        return (RpcSystem)
                Proxy.newProxyInstance(
                        RpcSystem.class.getClassLoader(),
                        new Class<?>[] {RpcSystem.class},
                        (proxy, method, arguments) -> {
                            try {
                                return method.getName().equals("close")
                                        ? null
                                        : method.invoke(system, arguments);
                            } catch (InvocationTargetException e) {
                                throw e.getCause();
                            }
                        });
    }
}
