package io.flinkmpc.cli;

import io.flinkmpc.cli.query.FileInputs.Source;
import io.flinkmpc.cli.text.TextOptions;
import io.flinkmpc.core.query.QueryException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import picocli.CommandLine.Option;

/** The inputs, and what the user says of their form: for one as NAME=VALUE, else for all. */
final class InputOptions {
    @Option(
            names = {"-i", "--input"},
            paramLabel = "NAME=PATH",
            description =
                    "A file, a folder of parts, a glob, a URI, or - for standard input. Its form is detected; the next options overrule that, for one input or, without NAME=, for all.")
    private List<String> inputs = new ArrayList<>();

    @Option(
            names = "--delimiter",
            paramLabel = "[NAME=]D",
            description = "comma, semicolon, tab, bar, spaces or one character.")
    private List<String> delimiters = new ArrayList<>();

    @Option(
            names = "--header",
            paramLabel = "[NAME=]yes|no",
            description = "Whether the first row names the columns.")
    private List<String> headers = new ArrayList<>();

    @Option(
            names = "--encoding",
            paramLabel = "[NAME=]CHARSET",
            description = "Such as utf-8 or windows-1251.")
    private List<String> encodings = new ArrayList<>();

    @Option(
            names = "--null",
            paramLabel = "[NAME=]TEXT",
            description = "What stands for NULL besides an empty field, in place of \\N and NULL.")
    private List<String> nulls = new ArrayList<>();

    @Option(
            names = "--types",
            paramLabel = "[NAME=]LIST",
            description = "By position (bigint,_,text) or by name (zip:text).")
    private List<String> types = new ArrayList<>();

    @Option(
            names = "--dates",
            paramLabel = "[NAME=]dmy|mdy",
            description = "The order in dates such as 01/02/2024.")
    private List<String> dates = new ArrayList<>();

    @Option(
            names = "--decimal",
            paramLabel = "[NAME=]point|comma",
            description = "The decimal mark.")
    private List<String> decimals = new ArrayList<>();

    @Option(
            names = "--skip",
            paramLabel = "[NAME=]LINES",
            description = "The lines above the table.")
    private List<String> skips = new ArrayList<>();

    @Option(
            names = "--comments",
            paramLabel = "[NAME=]yes|no",
            description = "Whether lines that start with # are comments.")
    private List<String> comments = new ArrayList<>();

    @Option(
            names = "--quotes",
            paramLabel = "[NAME=]yes|no",
            description = "Whether double quotes enclose fields.")
    private List<String> quotes = new ArrayList<>();

    @Option(
            names = "--empty-rows",
            paramLabel = "[NAME=]skip|keep",
            description = "Whether a row of empty fields is dropped or is a row of NULLs.")
    private List<String> emptyRows = new ArrayList<>();

    /** The inputs by name, in the order given. */
    Map<String, Source> sources() {
        Map<String, String> locations = new LinkedHashMap<>();
        for (String input : inputs) {
            String[] parts = input.split("=", 2);
            if (parts.length < 2 || parts[0].isBlank() || parts[1].isEmpty()) {
                throw new QueryException("-i takes NAME=PATH, not '" + input + "'");
            }
            if (locations.put(parts[0], parts[1]) != null) {
                throw new QueryException(
                        "The input "
                                + parts[0]
                                + " is given twice. Put its files in one folder, or use a glob");
            }
        }
        Map<String, Source> sources = new LinkedHashMap<>();
        locations.forEach(
                (name, location) ->
                        sources.put(
                                name, new Source(location, optionsOf(name, locations.keySet()))));
        return sources;
    }

    private TextOptions optionsOf(String input, Set<String> names) {
        Map<String, List<String>> given =
                Map.ofEntries(
                        Map.entry("delimiter", delimiters),
                        Map.entry("header", headers),
                        Map.entry("encoding", encodings),
                        Map.entry("null", nulls),
                        Map.entry("types", types),
                        Map.entry("dates", dates),
                        Map.entry("decimal", decimals),
                        Map.entry("skip", skips),
                        Map.entry("comments", comments),
                        Map.entry("quotes", quotes),
                        Map.entry("empty-rows", emptyRows));
        Map<String, String> values = new HashMap<>();
        given.forEach(
                (option, arguments) -> {
                    for (String argument : arguments) {
                        int equals = argument.indexOf('=');
                        String name = argument.substring(0, Math.max(0, equals));
                        if (name.isEmpty()) {
                            values.putIfAbsent(option, argument);
                        } else if (name.equals(input)) {
                            values.put(option, argument.substring(equals + 1));
                        } else if (!names.contains(name)) {
                            throw new QueryException(
                                    "--%s names %s, but the inputs are %s"
                                            .formatted(option, name, String.join(", ", names)));
                        }
                    }
                });
        return new TextOptions(input, values);
    }
}
