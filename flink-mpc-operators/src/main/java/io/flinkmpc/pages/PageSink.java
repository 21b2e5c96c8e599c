package io.flinkmpc.pages;

import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import javax.annotation.Nullable;
import org.apache.flink.annotation.Internal;

/** Takes pages. A page is valid during the call only, and the sink must not change it. */
@Internal
@FunctionalInterface
public interface PageSink {
    void add(Page page);

    /** Whether {@link #addRuns} may be called, which spares writing the rows out. */
    default boolean takesRuns() {
        return false;
    }

    default void addRuns(Runs runs) {
        throw new UnsupportedOperationException("This sink takes pages only");
    }

    /** A sink that changes each page, passes it on to this one, and flushes that. */
    default PageSink after(UnaryOperator<Page> change) {
        PageSink next = this;
        return new PageSink() {
            @Override
            public void add(Page page) {
                next.add(change.apply(page));
            }

            @Override
            public void flush() {
                next.flush();
            }
        };
    }

    /** A sink that is opened when its first row comes, if one does. */
    static PageSink onFirstRow(Supplier<PageSink> opener) {
        return new PageSink() {
            private @Nullable PageSink opened;

            @Override
            public void add(Page page) {
                if (page.rows() > 0) {
                    opened = opened == null ? opener.get() : opened;
                    opened.add(page);
                }
            }

            @Override
            public void flush() {
                if (opened != null) {
                    opened.flush();
                }
            }
        };
    }

    /** Passes on whatever is buffered. */
    default void flush() {}
}
