package io.flinkmpc.cli.script;

import io.flinkmpc.cli.cluster.Cluster;
import io.flinkmpc.core.query.QueryException;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.PipelineOptions;
import org.apache.flink.configuration.UnmodifiableConfiguration;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.table.api.TableConfig;

/** SET and RESET, over the settings that the command line has given. */
final class ScriptSettings {
    private static final String MODE = "execution.runtime-mode";

    /** The command does the waiting, so that it can show progress and cancel. */
    private static final String SYNC = "table.dml-sync";

    private final StreamExecutionEnvironment environment;
    private final TableConfig config;
    private final Map<String, String> initial;
    private final Set<String> fixed = Cluster.jobSettings(Map.of()).keySet();
    private final Map<String, String> changed = new TreeMap<>();

    ScriptSettings(StreamExecutionEnvironment environment, TableConfig config) {
        this.environment = environment;
        this.config = config;
        this.initial = Map.copyOf(environment.getConfiguration().toMap());
        config.set(SYNC, "false");
    }

    /** What the script has set, by key. */
    Map<String, String> changed() {
        return changed;
    }

    void set(String key, String value) {
        if (key.equals(MODE) && !value.equalsIgnoreCase("batch")) {
            throw new QueryException("flink-mpc runs scripts in batch mode, not '" + value + "'");
        }
        if (!key.equals(SYNC) && !fixed.contains(key)) {
            apply(key, value);
            changed.put(key, value);
        }
    }

    void reset(String key) {
        if (changed.remove(key) == null) {
            return;
        }
        config.getConfiguration().removeKey(key);
        // The environment has a copy, to which the table configuration falls back.
        if (environment.getConfiguration() instanceof Configuration copy
                && !(copy instanceof UnmodifiableConfiguration)) {
            copy.removeKey(key);
        }
        if (initial.containsKey(key)) {
            apply(key, initial.get(key));
        }
    }

    void resetAll() {
        List.copyOf(changed.keySet()).forEach(this::reset);
    }

    /** Sends jars along with every job, and still those that came with the environment. */
    void ship(List<String> urls) {
        Set<String> all = new LinkedHashSet<>();
        Configuration.fromMap(initial).getOptional(PipelineOptions.JARS).ifPresent(all::addAll);
        config.getOptional(PipelineOptions.JARS).ifPresent(all::addAll);
        all.addAll(urls);
        config.set(PipelineOptions.JARS, List.copyOf(all));
        environment.configure(config.getConfiguration());
    }

    private void apply(String key, String value) {
        config.set(key, value);
        environment.configure(config.getConfiguration());
    }
}
