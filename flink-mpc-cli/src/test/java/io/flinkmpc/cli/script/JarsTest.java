package io.flinkmpc.cli.script;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.URISyntaxException;
import java.nio.file.Path;
import java.util.List;
import org.apache.commons.lang3.StringUtils;
import org.apache.flink.types.Row;
import org.junit.jupiter.api.Test;

class JarsTest {
    /** A connector may bundle another version of a library that the embedded Flink has. */
    @Test
    void aJarKeepsItsOwnLibrariesButNotItsOwnFlink() throws Exception {
        try (Jars jars = new Jars(List.of(jarOf(StringUtils.class), jarOf(Row.class)))) {
            ClassLoader loader = Thread.currentThread().getContextClassLoader();

            assertThat(jars.urls()).hasSize(2);
            assertThat(loader.loadClass(StringUtils.class.getName()))
                    .isNotSameAs(StringUtils.class);
            assertThat(loader.loadClass(Row.class.getName())).isSameAs(Row.class);
        }
    }

    private static String jarOf(Class<?> type) throws URISyntaxException {
        return Path.of(type.getProtectionDomain().getCodeSource().getLocation().toURI()).toString();
    }
}
