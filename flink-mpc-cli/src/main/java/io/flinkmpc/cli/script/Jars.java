package io.flinkmpc.cli.script;

import io.flinkmpc.core.query.QueryException;
import java.io.File;
import java.io.IOException;
import java.net.URI;
import java.net.URL;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.CoreOptions;
import org.apache.flink.core.fs.Path;
import org.apache.flink.util.FlinkUserCodeClassLoaders;
import org.apache.flink.util.JarUtils;
import org.apache.flink.util.MutableURLClassLoader;

/**
 * The jars of a script's connectors and functions. While it is open they are in this thread's
 * context class loader, where Flink's client needs them to build a job.
 */
public final class Jars implements AutoCloseable {
    private final ClassLoader before = Thread.currentThread().getContextClassLoader();
    private final MutableURLClassLoader loader;
    private final Set<String> urls = new LinkedHashSet<>();

    /** Starts with the jars of {@code --jar}. */
    public Jars(List<String> files) {
        // Under flink run the environment exists already, with the loader of the job's jar.
        loader = before instanceof MutableURLClassLoader ofJob ? ofJob : childFirst(before);
        for (String file : files) {
            if (!add(file)) {
                throw new QueryException("--jar takes a file on this machine, not " + file);
            }
        }
        Thread.currentThread().setContextClassLoader(loader);
    }

    /** As in Flink's own client and in the tasks, a jar's copy of a library goes before ours. */
    private static MutableURLClassLoader childFirst(ClassLoader parent) {
        String[] parentFirst = CoreOptions.getParentFirstLoaderPatterns(new Configuration());
        return FlinkUserCodeClassLoaders.childFirst(
                new URL[0], parent, parentFirst, unused -> {}, false);
    }

    /** Adds a jar as SHOW JARS lists it, which is with a URL's escapes if it is a local one. */
    void addListed(String jar) {
        boolean escaped = jar.startsWith("/") && !new File(jar).exists();
        add(escaped ? URI.create(jar).getPath() : jar);
    }

    /** Adds a jar, and says whether it could: Flink itself fetches those on other file systems. */
    private boolean add(String file) {
        Path path = new Path(file);
        String scheme = path.toUri().getScheme();
        if (scheme != null && !scheme.equals("file")) {
            return false;
        }
        try {
            URL url = new File(path.getPath()).getCanonicalFile().toURI().toURL();
            if (!urls.contains(url.toString())) {
                JarUtils.checkJarFile(url);
                loader.addURL(url);
                urls.add(url.toString());
            }
            return true;
        } catch (IOException e) {
            throw new QueryException("Cannot use the jar " + file + ": " + e.getMessage(), e);
        }
    }

    /** The jars that have been added, as {@code pipeline.jars} spells them. */
    List<String> urls() {
        return List.copyOf(urls);
    }

    @Override
    public void close() {
        Thread.currentThread().setContextClassLoader(before);
    }
}
