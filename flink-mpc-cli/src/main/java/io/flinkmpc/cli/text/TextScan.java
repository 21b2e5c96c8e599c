package io.flinkmpc.cli.text;

import io.flinkmpc.cli.text.Chunk.Survey;
import io.flinkmpc.cli.text.Dialect.Quoting;
import io.flinkmpc.cli.text.TextFault.Kind;
import io.flinkmpc.core.query.QueryException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/**
 * One parallel pass over a file, which checks every record and finds where it can be split.
 *
 * <p>The file is cut at line ends, and all chunks are read at once as if a record began there. That
 * is true of the first, and of each next one unless the chunk before it ends inside quotes. Then
 * the cut moves back to the start of that record, and the next chunk is read again.
 *
 * @param dialect the one given, or a looser one that the file has turned out to need
 * @param chunks their findings; each ends where the next starts
 */
record TextScan(TextFile file, Dialect dialect, List<Chunk> chunks) {
    static TextScan of(TextFile file, Dialect dialect, Survey survey, long chunkSize) {
        try {
            return scan(file, dialect, survey, chunkSize);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static TextScan scan(TextFile file, Dialect dialect, Survey survey, long chunkSize)
            throws IOException {
        List<Long> cuts = cuts(file, chunkSize);
        List<Chunk> guesses =
                IntStream.range(1, cuts.size())
                        .parallel()
                        .mapToObj(
                                i ->
                                        Chunk.scan(
                                                file,
                                                cuts.get(i - 1),
                                                cuts.get(i),
                                                dialect,
                                                survey))
                        .toList();
        List<Chunk> chunks = new ArrayList<>();
        long start = 0;
        long lines = 0;
        for (Chunk guess : guesses) {
            Chunk chunk =
                    guess.start() == start
                            ? guess
                            : Chunk.scan(file, start, guess.end(), dialect, survey);
            TextFault fault = chunk.fault();
            lines += chunk.lines();
            if (fault == null) {
                start = chunk.end();
            } else if (fault.kind() == Kind.OPEN_QUOTE && chunk.end() < file.file().length()) {
                start = file.skipLines(start, chunk.lines());
            } else if (fault.kind() == Kind.ENCODING) {
                TextFile western = Encodings.afterFailure(file, survey.options());
                return scan(western, dialect, survey, chunkSize);
            } else if (fault.kind() == Kind.BESIDE_QUOTE && dialect.quoting() == Quoting.STRICT) {
                return scan(
                        file, dialect.with(dialect.delimiter(), Quoting.PADDED), survey, chunkSize);
            } else if (fault.kind() == Kind.RAGGED
                    && dialect.delimiter() == '\t'
                    && survey.spacesMayDelimit()) {
                return scan(
                        file, dialect.with(Dialect.SPACES, dialect.quoting()), survey, chunkSize);
            } else {
                throw refusal(file, lines + 1, fault, survey.options());
            }
            if (start > chunk.start()) {
                chunks.add(chunk);
            }
        }
        return new TextScan(file, dialect, chunks);
    }

    private static List<Long> cuts(TextFile file, long chunkSize) throws IOException {
        long length = file.file().length();
        List<Long> cuts = new ArrayList<>(List.of(0L));
        long parts = file.isSplittable() ? (length + chunkSize - 1) / chunkSize : 1;
        long last = parts > 1 ? file.skipLines(0, file.leadingLines()) : 0;
        for (long part = 1; part < parts; part++) {
            long target = length / parts * part;
            if (target > last) {
                last = file.skipLines(target, 1);
                if (last < length) {
                    cuts.add(last);
                }
            }
        }
        cuts.add(length);
        return cuts;
    }

    private static QueryException refusal(
            TextFile file, long line, TextFault fault, TextOptions options) {
        String advice =
                fault.kind() == Kind.OTHER || fault.kind() == Kind.RAGGED
                        ? ""
                        : ". If quotes are ordinary characters, say "
                                + options.spell("quotes", "no");
        return new QueryException(file + ", line " + line + ": " + fault.getMessage() + advice);
    }

    long rows() {
        return chunks.stream().mapToLong(Chunk::rows).sum();
    }

    /** The line on which the last row starts. */
    long lastRowLine() {
        long line = 0;
        long before = 0;
        for (Chunk chunk : chunks) {
            line = chunk.rows() > 0 ? before + chunk.lastRowLine() : line;
            before += chunk.lines();
        }
        return line;
    }

    /** The splits that hold rows. */
    List<TextSplit> splits(List<Spelling> spellings) {
        List<TextSplit> splits = new ArrayList<>();
        for (int index = 0; index < chunks.size(); index++) {
            Chunk chunk = chunks.get(index);
            long end = index + 1 < chunks.size() ? chunks.get(index + 1).start() : chunk.end();
            if (chunk.rows() > 0) {
                splits.add(
                        new TextSplit(file, chunk.start(), end, chunk.rows(), dialect, spellings));
            }
        }
        return splits;
    }
}
