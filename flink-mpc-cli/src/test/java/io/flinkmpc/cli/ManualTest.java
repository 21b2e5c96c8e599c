package io.flinkmpc.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Holds docs/command-line.md to what the command does. */
class ManualTest {
    private static final Path PAGE = Path.of("../docs/command-line.md");

    @TempDir Path folder;

    private static List<MatchResult> find(String pattern, String text) {
        return Pattern.compile(pattern, Pattern.DOTALL).matcher(text).results().toList();
    }

    @Test
    void itsExamplesPrintWhatItShows() throws IOException {
        // ScriptRunTest runs the example under this heading.
        String page = Files.readString(PAGE).split("## Scripts")[0];
        for (MatchResult file : find("```csv (\\S+)\n(.*?)```", page)) {
            Files.writeString(folder.resolve(file.group(1)), file.group(2));
        }
        List<MatchResult> examples = find("```console\n\\$ bin/flink-mpc (.*?)\n(.*?)```", page);
        assertThat(examples).hasSize(2);
        for (MatchResult example : examples) {
            Object[] arguments =
                    find("'([^']*)'|\\S+", example.group(1)).stream()
                            .map(
                                    word ->
                                            word.group(1) != null
                                                    ? word.group(1)
                                                    : word.group().replace("=", "=" + folder + "/"))
                            .toArray();
            assertThat(Call.of(arguments).succeeded().out().lines())
                    .containsExactlyInAnyOrderElementsOf(example.group(2).lines().toList());
        }
    }

    @Test
    void itNamesEveryOptionOfRun() throws IOException {
        List<String> options =
                find("\n +(-[-\\w]+)", Call.of("run", "--help").succeeded().out()).stream()
                        .map(option -> option.group(1))
                        .filter(option -> !option.equals("-h") && !option.equals("-V"))
                        .toList();
        String manual = Files.readString(PAGE) + Files.readString(PAGE.resolveSibling("files.md"));
        assertThat(options).hasSizeGreaterThan(20).allMatch(manual::contains);
    }
}
