package io.flinkmpc.benchmarks.report;

/**
 * Markdown with generated parts, each between {@code <!-- begin NAME -->} and {@code <!-- end NAME
 * -->}.
 */
public record Document(String text) {

    public boolean has(String name) {
        return text.contains("<!-- begin " + name + " -->");
    }

    /** This document with one part replaced. */
    public Document with(String name, String content) {
        String opening = "<!-- begin " + name + " -->";
        String closing = "<!-- end " + name + " -->";
        int start = text.indexOf(opening);
        int end = text.indexOf(closing, start);
        if (start < 0 || end < 0) {
            throw new IllegalArgumentException("The page lacks " + opening + " ... " + closing);
        }
        return new Document(
                text.substring(0, start) + opening + "\n" + content + "\n\n" + text.substring(end));
    }
}
