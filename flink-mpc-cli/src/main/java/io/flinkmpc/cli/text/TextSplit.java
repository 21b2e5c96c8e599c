package io.flinkmpc.cli.text;

import io.flinkmpc.cli.input.DataFile;
import io.flinkmpc.cli.input.FileSplit;
import io.flinkmpc.core.query.QueryException;
import io.flinkmpc.spi.ColumnType;
import io.flinkmpc.spi.TupleSink;
import java.io.IOException;
import java.io.Reader;
import java.util.List;

/**
 * The records between two byte offsets of a file, which a scan has found to be sound.
 *
 * @param rows how many the scan counted
 * @param spellings one for each column
 */
record TextSplit(
        TextFile file, long start, long end, long rows, Dialect dialect, List<Spelling> spellings)
        implements FileSplit {
    private static final long serialVersionUID = 1L;

    @Override
    public DataFile source() {
        return file.file();
    }

    @Override
    public void read(List<ColumnType> types, TupleSink sink) throws IOException {
        RowSender sender = new RowSender(types, spellings, sink);
        try (Reader text = file.text(start, end)) {
            RecordParser.parse(
                    text,
                    dialect.delimiter(),
                    dialect.quoting(),
                    new Fields(sender.needed(), dialect.nulls()),
                    fields -> send(fields, sender));
        } catch (TextFault e) {
            throw changed();
        }
        if (sender.count() != rows) {
            throw changed();
        }
    }

    private void send(Fields fields, RowSender sender) {
        if (dialect.isEmptyRow(fields) || dialect.isComment(fields)) {
            return;
        }
        if (!dialect.fits(fields) || !sender.send(fields)) {
            throw changed();
        }
    }

    private QueryException changed() {
        return new QueryException(file + " changed while the query ran");
    }
}
