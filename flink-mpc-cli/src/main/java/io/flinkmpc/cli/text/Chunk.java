package io.flinkmpc.cli.text;

import io.flinkmpc.cli.text.TextFault.Kind;
import io.flinkmpc.core.query.QueryException;
import io.flinkmpc.spi.ColumnType;
import java.io.IOException;
import java.io.Reader;
import java.nio.charset.CharacterCodingException;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import javax.annotation.Nullable;

/** The lines between two offsets of a file, and what one pass over them has found. */
final class Chunk {

    private final long start;
    private final long end;
    private final Survey survey;
    private final Dialect dialect;
    private final int[] columns;
    private final ColumnProfile[] profiles;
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
     */
    record Survey(
            TextOptions options,
            List<String> names,
            BitSet needed,
            Map<Integer, ColumnType> declared,
            boolean spacesMayDelimit) {
        ColumnProfile newProfile(int column) {
            return new ColumnProfile(options, declared.get(column));
        }
    }

    private Chunk(long start, long end, Dialect dialect, Survey survey) {
        this.start = start;
        this.end = end;
        this.dialect = dialect;
        this.survey = survey;
        columns = survey.needed().stream().toArray();
        profiles = new ColumnProfile[dialect.columns()];
        for (int column : columns) {
            profiles[column] = survey.newProfile(column);
        }
    }

    /** Reads up to the end or to the first fault, assuming that a record starts at the start. */
    static Chunk scan(TextFile file, long start, long end, Dialect dialect, Survey survey) {
        Chunk chunk = new Chunk(start, end, dialect, survey);
        Fields fields = new Fields(survey.needed(), dialect.nulls());
        try (Reader text = file.text(start, end)) {
            RecordParser.parse(text, dialect.delimiter(), dialect.quoting(), fields, chunk::add);
        } catch (TextFault fault) {
            chunk.fault = fault;
        } catch (CharacterCodingException e) {
            chunk.fault = new TextFault(Kind.ENCODING, "wrong encoding");
        } catch (IOException e) {
            throw new QueryException("Cannot read " + file + ": " + e.getMessage(), e);
        }
        chunk.lines = fields.line() - 1 + (start == 0 ? file.leadingLines() : 0);
        return chunk;
    }

    private void add(Fields fields) {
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
        }
        rows++;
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

    ColumnProfile profile(int column) {
        return profiles[column];
    }

    @Nullable
    TextFault fault() {
        return fault;
    }
}
