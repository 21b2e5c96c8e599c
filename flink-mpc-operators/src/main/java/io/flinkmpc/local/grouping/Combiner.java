package io.flinkmpc.local.grouping;

import io.flinkmpc.local.JoinShape;
import io.flinkmpc.local.hash.KeyTable;
import io.flinkmpc.local.hash.Pieces;
import io.flinkmpc.pages.Annotation;
import io.flinkmpc.pages.Page;
import io.flinkmpc.pages.PageSink;
import io.flinkmpc.pages.PageStore;
import io.flinkmpc.pages.Workspace;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.apache.flink.annotation.Internal;

/**
 * Sums the annotations of rows with equal keys. A row is its key followed by its annotations.
 *
 * <p>The groups are passed on when they fill the limit, so a key may come out more than once.
 * {@link #group} gives each key exactly once.
 */
@Internal
public final class Combiner implements PageSink {

    private final int[] key;
    private final int[] values;
    private final KeyTable keys;
    private final GroupSums sums;
    private final long limit;
    private final PageSink next;

    private boolean overflowed;

    public Combiner(int keyWidth, List<Annotation> annotations, long limit, PageSink next) {
        this.key = IntStream.range(0, keyWidth).toArray();
        this.values = IntStream.range(keyWidth, keyWidth + annotations.size()).toArray();
        this.keys = new KeyTable(keyWidth);
        this.sums = new GroupSums(annotations);
        this.limit = limit;
        this.next = next;
    }

    /** The semirings of the annotations in a join's output. */
    public static List<Annotation> annotationsOf(JoinShape shape) {
        return shape.output().stream()
                .map(shape.annotations()::get)
                .filter(Objects::nonNull)
                .toList();
    }

    /** Gives one row for each distinct key of a store. */
    public static void group(PageStore store, List<Annotation> annotations, PageSink next) {
        int keyWidth = store.width() - annotations.size();
        int[] key = IntStream.range(0, keyWidth).toArray();
        Pieces.forEach(
                List.of(store),
                List.of(key),
                piece -> {
                    Combiner combiner = new Combiner(keyWidth, annotations, Long.MAX_VALUE, next);
                    piece.get(0).forEach(combiner);
                    combiner.flush();
                });
    }

    /** A store with one row for each distinct key of the rows that a producer gives. */
    public static PageStore collect(
            Workspace workspace,
            int keyWidth,
            List<Annotation> annotations,
            Consumer<PageSink> producer) {
        PageStore combined = new PageStore(workspace, keyWidth + annotations.size());
        PageSink appender = combined.appender();
        Combiner combiner = new Combiner(keyWidth, annotations, workspace.budget() / 2, appender);
        producer.accept(combiner);
        boolean isComplete = !combiner.overflowed;
        combiner.flush();
        appender.flush();
        if (isComplete) {
            return combined;
        }
        return PageStore.of(
                workspace, combined.width(), sink -> group(combined, annotations, sink));
    }

    @Override
    public void add(Page page) {
        int[] groups = keys.add(page.select(key));
        sums.add(page.select(values), groups, keys.size());
        if (keys.footprint() + sums.sums().footprint() > limit) {
            overflowed = true;
            flush();
        }
    }

    /** Passes the groups on, without flushing the next sink. */
    @Override
    public void flush() {
        Page groups = keys.keys().with(sums.sums());
        Page slice = new Page(groups.width());
        for (int from = 0; from < groups.rows(); from += Page.ROWS) {
            slice.clear();
            slice.addRange(groups, from, Math.min(groups.rows(), from + Page.ROWS));
            next.add(slice);
        }
        keys.clear();
        sums.clear();
    }
}
