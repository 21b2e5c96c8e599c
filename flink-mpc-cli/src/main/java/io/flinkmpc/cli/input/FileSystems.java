package io.flinkmpc.cli.input;

import io.flinkmpc.core.query.QueryException;
import java.io.File;
import java.io.IOException;
import java.util.Map;
import org.apache.flink.configuration.ConfigConstants;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.GlobalConfiguration;
import org.apache.flink.configuration.IllegalConfigurationException;
import org.apache.flink.core.fs.FileSystem;
import org.apache.flink.core.fs.Path;
import org.apache.flink.core.fs.UnsupportedFileSystemSchemeException;
import org.apache.flink.core.plugin.PluginUtils;

/** Loads Flink's file systems, and says what is missing where a URI has none. */
public final class FileSystems {
    private static final Map<String, String> PLUGINS =
            Map.of(
                    "s3", "flink-s3-fs-hadoop",
                    "s3a", "flink-s3-fs-hadoop",
                    "s3p", "flink-s3-fs-presto",
                    "gs", "flink-gs-fs-hadoop",
                    "oss", "flink-oss-fs-hadoop",
                    "abfs", "flink-azure-fs-hadoop",
                    "abfss", "flink-azure-fs-hadoop",
                    "wasb", "flink-azure-fs-hadoop",
                    "wasbs", "flink-azure-fs-hadoop");

    private FileSystems() {}

    /**
     * Loads the plugins in {@code FLINK_PLUGINS_DIR}, with the settings in {@code FLINK_CONF_DIR}
     * and then the given ones. Under Flink's own client that has been done.
     */
    public static void load(Configuration given) {
        Configuration settings = storedSettings();
        settings.addAll(given);
        // Flink's default is "plugins" in the working folder, whose jars need not be the user's.
        boolean plugins = System.getenv(ConfigConstants.ENV_FLINK_PLUGINS_DIR) != null;
        FileSystem.initialize(
                settings, plugins ? PluginUtils.createPluginManagerFromRootFolder(settings) : null);
    }

    private static Configuration storedSettings() {
        String folder = System.getenv(ConfigConstants.ENV_FLINK_CONF_DIR);
        if (folder == null || !new File(folder).isDirectory()) {
            return new Configuration();
        }
        try {
            return GlobalConfiguration.loadConfiguration(folder);
        } catch (IllegalConfigurationException e) {
            throw new QueryException("FLINK_CONF_DIR cannot be used: " + e.getMessage(), e);
        }
    }

    /** The file system of a path that the user has given. */
    public static FileSystem of(Path path) throws IOException {
        try {
            return path.getFileSystem();
        } catch (UnsupportedFileSystemSchemeException e) {
            String scheme = path.toUri().getScheme();
            throw new QueryException(
                    "No file system for " + path + " is loaded. " + adviceOn(scheme), e);
        }
    }

    private static String adviceOn(String scheme) {
        String plugins = System.getenv(ConfigConstants.ENV_FLINK_PLUGINS_DIR);
        String place =
                "in a folder of its own under "
                        + (plugins == null
                                ? "FLINK_PLUGINS_DIR"
                                : plugins + " (FLINK_PLUGINS_DIR)");
        String hadoop = "export HADOOP_CLASSPATH=$(hadoop classpath)";
        return switch (scheme) {
            case "hdfs", "viewfs", "webhdfs", "swebhdfs" -> "It needs Hadoop: " + hadoop;
            case "http", "https" -> "Download the file, or pipe it to -i NAME=-";
            default ->
                    PLUGINS.containsKey(scheme)
                            ? "Put Flink's " + PLUGINS.get(scheme) + " jar " + place
                            : "Put its plugin " + place + ", or for one of Hadoop's, " + hadoop;
        };
    }
}
