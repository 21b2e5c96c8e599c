package io.flinkmpc.benchmarks.report;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** A table whose first columns hold text and the others figures. */
public final class MarkdownTable {
    /** Stands where nothing was measured. */
    static final String ABSENT = "–";

    /** Stands for a table without rows. */
    public static final String EMPTY = "Not measured.";

    private final List<String> lines = new ArrayList<>();
    private final int width;

    MarkdownTable(List<String> textHeadings, List<String> figureHeadings) {
        width = textHeadings.size() + figureHeadings.size();
        row(textHeadings, figureHeadings);
        lines.add("|" + "---|".repeat(textHeadings.size()) + "--:|".repeat(figureHeadings.size()));
    }

    /** Adds a row; cells that are lacking stay empty. */
    void row(List<String> texts, List<String> figures) {
        List<String> cells = Stream.concat(texts.stream(), figures.stream()).toList();
        lines.add("| " + String.join(" | ", cells) + " |" + " |".repeat(width - cells.size()));
    }

    @Override
    public String toString() {
        return lines.size() == 2 ? EMPTY : String.join("\n", lines);
    }
}
