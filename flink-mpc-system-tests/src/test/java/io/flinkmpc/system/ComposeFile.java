package io.flinkmpc.system;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import java.util.Map;
import java.util.stream.Collectors;

/** The project's {@code docker-compose.yml}, as {@code docker-compose} validates and reads it. */
record ComposeFile(JsonNode services) {
    static ComposeFile read() throws Exception {
        String resolved =
                Command.of("docker-compose", "--profile", "sql", "config")
                        .in(Project.ROOT)
                        .succeed();
        return new ComposeFile(new YAMLMapper().readTree(resolved).required("services"));
    }

    Map<String, String> flinkSettings() {
        return text("/jobmanager/environment/FLINK_PROPERTIES")
                .lines()
                .map(line -> line.split(": ", 2))
                .collect(Collectors.toMap(pair -> pair[0], pair -> pair[1]));
    }

    /** The value at a JSON pointer below {@code services}. */
    String text(String pointer) {
        return services.requiredAt(pointer).asText().replace("$$", "$");
    }
}
