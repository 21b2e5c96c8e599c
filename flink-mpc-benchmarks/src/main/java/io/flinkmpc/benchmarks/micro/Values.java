package io.flinkmpc.benchmarks.micro;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.flinkmpc.pages.Column;
import io.flinkmpc.pages.Page;
import java.util.SplittableRandom;

/** The kinds of value that take different paths through the engine. */
public enum Values {
    WORDS,
    /** Words, of which one in ten is NULL. */
    NULLABLE,
    STRINGS;

    /** A full page of values drawn evenly from a domain. */
    Page page(int width, int domain, SplittableRandom random) {
        Page page = new Page(width);
        for (int column = 0; column < width; column++) {
            for (int row = 0; row < Page.ROWS; row++) {
                add(page.column(column), random.nextInt(domain));
            }
        }
        page.endRows(Page.ROWS);
        return page;
    }

    private void add(Column column, int value) {
        if (this == STRINGS) {
            byte[] text = ("customer-" + value).getBytes(UTF_8);
            column.addBytes(text, 0, text.length);
        } else if (this == NULLABLE && value % 10 == 0) {
            column.addNull();
        } else {
            column.addWord(value);
        }
    }
}
