package io.flinkmpc.cli.text;

import io.flinkmpc.cli.input.Split;
import io.flinkmpc.core.query.QueryException;
import io.flinkmpc.spi.ColumnType;
import io.flinkmpc.spi.TupleSink;
import java.io.IOException;
import java.io.Reader;
import java.util.BitSet;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/**
 * The records between two byte offsets of a file, which a scan has found to be sound.
 *
 * @param rows how many the scan counted
 * @param spellings one for each column
 */
record TextSplit(
        TextFile file, long start, long end, long rows, Dialect dialect, List<Spelling> spellings)
        implements Split {
    private static final long serialVersionUID = 1L;

    @Override
    public void read(List<ColumnType> types, TupleSink sink) throws IOException {
        int[] targets = IntStream.range(0, types.size()).filter(sink::needs).toArray();
        BitSet needed = new BitSet();
        IntStream.of(targets).forEach(target -> needed.set(target % spellings.size()));
        RowReader reader = new RowReader(targets, types, sink);
        try (Reader text = file.text(start, end)) {
            Fields fields = new Fields(needed, dialect.nulls());
            RecordParser.parse(text, dialect.delimiter(), dialect.quoting(), fields, reader);
        } catch (TextFault e) {
            throw changed();
        }
        if (reader.count != rows) {
            throw changed();
        }
    }

    private QueryException changed() {
        return new QueryException(file + " changed while the query ran");
    }

    private final class RowReader implements Consumer<Fields> {
        private final FieldReader[] readers;
        private final TupleSink sink;
        private long count;

        RowReader(int[] targets, List<ColumnType> types, TupleSink sink) {
            int width = spellings.size();
            this.readers =
                    IntStream.of(targets)
                            .mapToObj(
                                    at ->
                                            new FieldReader(
                                                    at % width,
                                                    at,
                                                    types.get(at),
                                                    spellings.get(at % width)))
                            .toArray(FieldReader[]::new);
            this.sink = sink;
        }

        @Override
        public void accept(Fields fields) {
            if (dialect.isEmptyRow(fields) || dialect.isComment(fields)) {
                return;
            }
            if (!dialect.fits(fields)) {
                throw changed();
            }
            for (FieldReader reader : readers) {
                if (!reader.read(fields, sink)) {
                    throw changed();
                }
            }
            sink.endTuple();
            count++;
        }
    }
}
