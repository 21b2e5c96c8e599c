package io.flinkmpc.sql;

import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A query of a file, and the comment lines above it. */
record QueryCase(String title, List<String> directives, String sql) {

    /** The paragraphs of a resource, after the first. */
    static Stream<QueryCase> read(String resource) throws IOException {
        try (InputStream file = QueryCase.class.getResourceAsStream(resource)) {
            String text = new String(file.readAllBytes(), StandardCharsets.UTF_8);
            return Stream.of(text.split("\n\n")).skip(1).map(QueryCase::parse);
        }
    }

    private static QueryCase parse(String paragraph) {
        List<String> comments =
                paragraph
                        .lines()
                        .filter(l -> l.startsWith("-- "))
                        .map(l -> l.substring(3))
                        .toList();
        String sql =
                paragraph
                        .lines()
                        .filter(l -> !l.startsWith("-- "))
                        .collect(Collectors.joining("\n"));
        return new QueryCase(comments.get(0), comments, sql);
    }

    List<String> all(String name) {
        return directives.stream()
                .filter(line -> line.startsWith(name + ": "))
                .map(line -> line.substring(name.length() + 2))
                .toList();
    }

    @Override
    public String toString() {
        return title;
    }
}
