package io.flinkmpc.cli.text;

import io.flinkmpc.cli.text.TextFault.Kind;
import io.flinkmpc.core.query.QueryException;
import io.flinkmpc.spi.ColumnType;
import java.io.IOException;
import java.io.Serializable;
import java.nio.charset.CharacterCodingException;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import javax.annotation.Nullable;

/** The lines between two offsets of a file, and what one pass over them has found. */
final class Chunk {
    private final long start;
    private final long end;
    private final Survey survey;
    private final Dialect dialect;
    private final int[] columns;
    private final ColumnProfile[] profiles;
    private final OddValues[] oddValues;
    private final long leadingLines;
    private String lastLines = "";
    private long lastRowLine;
    private long rows;
    private long comments;
    private long emptyRows;
    private long lines;
    @Nullable private TextFault fault;

    /**
     * What to find out.
     *
     * @param needed the columns whose types matter
     * @param declared the types that the user gave, by column
     * @param spacesMayDelimit whether a ragged row may be one with a space in place of a tab
     * @param mostRows after which to stop
     */
    record Survey(
            TextOptions options,
            List<String> names,
            BitSet needed,
            Map<Integer, ColumnType> declared,
            boolean spacesMayDelimit,
            long mostRows)
            implements Serializable {
        private static final long serialVersionUID = 1L;

        static final long ALL_ROWS = Long.MAX_VALUE;

        Survey of(BitSet columns, long rows) {
            return new Survey(options, names, columns, declared, spacesMayDelimit, rows);
        }

        boolean knowsEveryType() {
            return !declared.isEmpty() && needed.stream().allMatch(declared::containsKey);
        }

        ColumnProfile newProfile(int column) {
            return new ColumnProfile(options, declared.get(column));
        }
    }

    /** Ends a scan that has seen as many rows as it wants. */
    private static final class Enough extends RuntimeException {
        private static final long serialVersionUID = 1L;

        Enough() {
            super(null, null, false, false);
        }
    }

    private Chunk(TextFile file, long start, long end, Dialect dialect, Survey survey) {
        this.start = start;
        this.end = end;
        this.dialect = dialect;
        this.survey = survey;
        leadingLines = start == 0 ? file.leadingLines() : 0;
        columns = survey.needed().stream().toArray();
        profiles = new ColumnProfile[dialect.columns()];
        oddValues = new OddValues[dialect.columns()];
        SampledField.Classifier classifier = new SampledField.Classifier();
        for (int column : columns) {
            profiles[column] = survey.newProfile(column);
            oddValues[column] = new OddValues(classifier);
        }
    }

    /** Reads up to the end or to the first fault, assuming that a record starts at the start. */
    static Chunk scan(TextFile file, long start, long end, Dialect dialect, Survey survey) {
        return scan(file, start, end, dialect, survey, row -> {});
    }

    /** Also shows the consumer each row that has passed the checks. */
    static Chunk scan(
            TextFile file,
            long start,
            long end,
            Dialect dialect,
            Survey survey,
            Consumer<Fields> rows) {
        Chunk chunk = new Chunk(file, start, end, dialect, survey);
        Fields fields = new Fields(survey.needed(), dialect.nulls());
        try (TailReader text = new TailReader(file.text(start, end))) {
            RecordParser.parse(
                    text,
                    dialect.delimiter(),
                    dialect.quoting(),
                    fields,
                    row -> chunk.add(row, rows));
            chunk.lastLines = end == file.file().length() ? text.lastLines() : "";
        } catch (Enough e) {
            // The rest of the file is not wanted.
        } catch (TextFault fault) {
            chunk.fault = fault;
        } catch (CharacterCodingException e) {
            chunk.fault = new TextFault(Kind.ENCODING, "wrong encoding");
        } catch (IOException e) {
            throw new QueryException("Cannot read " + file + ": " + e.getMessage(), e);
        }
        chunk.lines = chunk.lineOf(fields.line()) - 1;
        return chunk;
    }

    private void add(Fields fields, Consumer<Fields> consumer) {
        if (dialect.isEmptyRow(fields)) {
            emptyRows += fields.count() > 1 ? 1 : 0;
            return;
        }
        if (dialect.isComment(fields)) {
            comments++;
            return;
        }
        if (!dialect.fits(fields)) {
            throw ragged(fields);
        }
        for (int column : columns) {
            if (!profiles[column].add(fields, column)) {
                throw misfit(fields, column);
            }
            oddValues[column].add(fields, column, profiles[column].isText());
        }
        consumer.accept(fields);
        lastRowLine = lineOf(fields.line());
        if (++rows == survey.mostRows()) {
            throw new Enough();
        }
    }

    private TextFault ragged(Fields fields) {
        return new TextFault(
                Kind.RAGGED,
                "the row has "
                        + fields.count()
                        + (fields.count() == 1 ? " field" : " fields")
                        + " and the table "
                        + dialect.columns()
                        + " (delimiter: "
                        + Dialect.nameOf(dialect.delimiter())
                        + "; --delimiter sets another, and --skip passes over a title)");
    }

    private TextFault misfit(Fields fields, int column) {
        return new TextFault(
                Kind.OTHER,
                "'"
                        + fields.excerpt(column)
                        + "' in column "
                        + survey.names().get(column)
                        + " is no "
                        + survey.declared().get(column));
    }

    long start() {
        return start;
    }

    long end() {
        return end;
    }

    long rows() {
        return rows;
    }

    long comments() {
        return comments;
    }

    /** The rows of delimiters alone; empty lines do not count. */
    long emptyRows() {
        return emptyRows;
    }

    /** The line ends before the chunk's end, or before the record with the fault. */
    long lines() {
        return lines;
    }

    /** A line that the parser has counted, from 1 at the start of the chunk. */
    long lineOf(long parsed) {
        return leadingLines + parsed;
    }

    long lastRowLine() {
        return lastRowLine;
    }

    /** The end of the text, if it is the end of the file. */
    String lastLines() {
        return lastLines;
    }

    OddValues oddValues(int column) {
        return oddValues[column];
    }

    ColumnProfile profile(int column) {
        return profiles[column];
    }

    @Nullable
    TextFault fault() {
        return fault;
    }
}
