package io.flinkmpc.sql.totals;

import io.flinkmpc.pages.Column;
import io.flinkmpc.pages.Page;
import io.flinkmpc.pages.Runs;
import io.flinkmpc.spi.ResultDecoder;
import io.flinkmpc.spi.ResultPage;
import io.flinkmpc.sql.rows.PageRow;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import javax.annotation.Nullable;
import org.apache.flink.annotation.Internal;
import org.apache.flink.api.common.typeinfo.PrimitiveArrayTypeInfo;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.util.Collector;

/**
 * Adds up a join's rows where they are made, and emits each worker's {@link Totals}. Handing each
 * row to a chained operator would cost many times as much as making it.
 */
@Internal
public final class TotalsDecoder implements ResultDecoder<long[]> {
    private static final long serialVersionUID = 1L;

    private final LoopSource source;
    private final int size;
    @Nullable private transient Running running;

    /** Takes the code that feeds {@code size} totals. */
    public TotalsDecoder(LoopSource source, int size) {
        this.source = source;
        this.size = size;
    }

    @Override
    public TypeInformation<long[]> type() {
        return PrimitiveArrayTypeInfo.LONG_PRIMITIVE_ARRAY_TYPE_INFO;
    }

    @Override
    public void decode(ResultPage page, Collector<long[]> out) {
        running().view.show(page);
        running().add(Runs.of(new Page(page.rows(), new Column[0])));
    }

    @Override
    public boolean takesRuns() {
        return LoopSource.hasWordsOnly(source.joined());
    }

    @Override
    public void decodeRuns(Runs runs) {
        running().add(runs);
    }

    @Override
    public void finish(Collector<long[]> out) {
        if (running != null) {
            out.collect(running.totals.words());
        }
    }

    private Running running() {
        if (running == null) {
            running = new Running();
        }
        return running;
    }

    private record Variant(boolean[] varies, boolean[] nullable, TotalsLoop loop) {}

    private final class Running {
        private final PageRow view = new PageRow(source.joined());
        private final Totals totals = new Totals(size);
        private final List<Variant> variants = new ArrayList<>();

        void add(Runs runs) {
            boolean[] nullable = new boolean[runs.columns().length];
            for (int column = 0; column < nullable.length; column++) {
                nullable[column] = !runs.columns()[column].isPlain();
            }
            loopFor(runs.varies(), nullable).add(runs, view, totals);
        }

        /** A loop that checks more columns for NULL will do, which keeps the variants few. */
        private TotalsLoop loopFor(boolean[] varies, boolean[] nullable) {
            for (int index = 0; index < variants.size(); index++) {
                Variant known = variants.get(index);
                if (Arrays.equals(known.varies, varies)) {
                    for (int column = 0; column < nullable.length; column++) {
                        nullable[column] |= known.nullable[column];
                    }
                    if (Arrays.equals(known.nullable, nullable)) {
                        return known.loop;
                    }
                    variants.remove(index);
                    break;
                }
            }
            variants.add(new Variant(varies, nullable, source.compile(varies, nullable)));
            return variants.get(variants.size() - 1).loop;
        }
    }
}
