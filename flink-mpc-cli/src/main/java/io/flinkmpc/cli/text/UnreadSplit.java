package io.flinkmpc.cli.text;

import io.flinkmpc.cli.input.DataFile;
import io.flinkmpc.cli.input.FileSplit;
import io.flinkmpc.cli.input.TableColumn;
import io.flinkmpc.cli.text.Chunk.Survey;
import io.flinkmpc.cli.text.ColumnProfile.Reading;
import io.flinkmpc.core.query.QueryException;
import io.flinkmpc.spi.ColumnType;
import io.flinkmpc.spi.TupleSink;
import java.io.IOException;
import java.io.Serializable;
import java.util.List;
import java.util.function.Consumer;

/**
 * The records that start between two byte offsets of a file that the client has not read. The task
 * makes the checks that the client's pass would have made.
 */
record UnreadSplit(TextFile file, long from, long to, Forecast forecast) implements FileSplit {
    private static final long serialVersionUID = 1L;

    /**
     * What the first rows of an input lead one to expect of the rest.
     *
     * @param sampled the file that has those rows
     * @param survey how they were looked at
     */
    record Forecast(
            TextFile sampled,
            Dialect dialect,
            Survey survey,
            TableForm layout,
            List<TableColumn> columns,
            List<Spelling> spellings)
            implements Serializable {
        private static final long serialVersionUID = 1L;
    }

    @Override
    public DataFile source() {
        return file.file();
    }

    @Override
    public void read(List<ColumnType> types, TupleSink sink) throws IOException {
        Dialect dialect = forecast.dialect;
        long start = RecordStarts.from(file, dialect, from);
        long end = RecordStarts.from(file, dialect, to);
        if (start > end) {
            throw uncut();
        }
        RowSender rows = new RowSender(types, forecast.spellings, sink);
        Survey survey = forecast.survey.of(rows.needed(), Survey.ALL_ROWS);
        Chunk chunk = Chunk.scan(file, start, end, dialect, survey, sender(rows, 0));
        if (chunk.fault() != null) {
            // A pass over the file names the fault's line, or finds the looser form that it needs.
            TextScan scan = TextScan.of(file, dialect, survey, TextInput.LARGEST_SPLIT);
            chunk =
                    Chunk.scan(
                            scan.file(),
                            start,
                            end,
                            scan.dialect(),
                            survey,
                            sender(rows, rows.count()));
        }
        if (chunk.fault() != null) {
            throw uncut();
        }
        checkSpellings(chunk, survey);
    }

    private Consumer<Fields> sender(RowSender rows, long alreadySent) {
        return new Consumer<>() {
            private long seen;

            @Override
            public void accept(Fields fields) {
                if (seen++ >= alreadySent && !rows.send(fields)) {
                    throw unlikeTheSample("a number or a date");
                }
            }
        };
    }

    /** With the sample, the chunk must lead to the reading that the sample alone did. */
    private void checkSpellings(Chunk chunk, Survey survey) {
        TextFile sampled = forecast.sampled;
        Survey first = forecast.survey.of(survey.needed(), forecast.survey.mostRows());
        Chunk sample = Chunk.scan(sampled, 0, sampled.file().length(), forecast.dialect, first);
        for (int column :
                survey.needed().stream().filter(survey.declared()::containsKey).toArray()) {
            TableColumn expected = forecast.columns.get(column);
            ColumnProfile profile = sample.profile(column);
            profile.merge(chunk.profile(column));
            Reading reading = profile.read(expected.name(), forecast.layout, note -> {});
            Spelling spelling = reading.spelling().told(survey.options());
            if (!spelling.equals(forecast.spellings.get(column))
                    || reading.column().places() > expected.places()) {
                throw unlikeTheSample("column " + expected.name());
            }
        }
    }

    private QueryException unlikeTheSample(String what) {
        return refusal("spells " + what + " unlike the first rows. Give --decimal or --dates, or");
    }

    private QueryException uncut() {
        return refusal("has a quoted field that hides where its rows start. To read it,");
    }

    private QueryException refusal(String problem) {
        return new QueryException(
                "%s %s leave a column that the query uses out of --types, so that %s is read through first"
                        .formatted(file, problem, forecast.survey.options().input()));
    }
}
