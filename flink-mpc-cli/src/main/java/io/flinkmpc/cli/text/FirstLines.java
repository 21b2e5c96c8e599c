package io.flinkmpc.cli.text;

import io.flinkmpc.cli.input.TableSplit;
import io.flinkmpc.cli.text.Dialect.Quoting;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.StringReader;
import java.nio.charset.CharacterCodingException;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import javax.annotation.Nullable;

/**
 * The first lines of a file, below the comments at its top.
 *
 * @param file the file, whose leading lines are those comments
 * @param text whole lines, each with a line end
 * @param commented whether there were such comments
 * @param announcedDelimiter what a spreadsheet's {@code sep=} line says
 */
record FirstLines(
        TextFile file, String text, boolean commented, Optional<Character> announcedDelimiter) {
    private static final int LINES = 300;
    private static final int CHARACTERS = 2 * RecordParser.MAX_FIELD;
    private static final int ENOUGH_CHARACTERS = 200_000;
    private static final int FEW_LINES = 12;
    private static final Pattern COMMENT = Pattern.compile("\\s*(#+|%+|//)( .*)?|%%.*");
    private static final Pattern ANNOUNCEMENT = Pattern.compile("(?i)sep=[^\"]");

    /**
     * A record of the sample that is neither empty nor an evident comment.
     *
     * @param line where it starts, from 1 at the start of the sample
     * @param nextLine where the following record starts
     */
    record Row(List<SampledField> cells, long line, long nextLine, boolean startsWithHash) {
        int width() {
            return cells.size();
        }

        long filled() {
            return cells.stream().filter(cell -> !cell.text().isEmpty()).count();
        }

        List<String> texts() {
            return cells.stream().map(SampledField::text).toList();
        }
    }

    /**
     * The sample under one delimiter.
     *
     * @param malformed whether the rows end early at a misplaced quote
     */
    record Grid(char delimiter, List<Row> rows, boolean malformed) {}

    static FirstLines of(TextFile file, TextOptions options) throws IOException {
        try {
            return read(file.withLeadingLines(options.skippedLines().orElse(0)), options);
        } catch (CharacterCodingException e) {
            return of(Encodings.afterFailure(file, options), options);
        }
    }

    private static FirstLines read(TextFile file, TextOptions options) throws IOException {
        StringBuilder text = new StringBuilder();
        Optional<Character> announced = Optional.empty();
        long leading = file.leadingLines();
        boolean commented = false;
        try (BufferedReader reader = new BufferedReader(file.text(0, file.file().length()))) {
            int lines = 0;
            String line;
            while (wantsMore(lines, text.length()) && (line = readLine(reader)) != null) {
                if (lines == 0 && ANNOUNCEMENT.matcher(line).matches()) {
                    announced = Optional.of(line.charAt(line.length() - 1));
                    leading++;
                } else if (lines == 0 && isBlankOrComment(line, options)) {
                    commented |= !line.isBlank();
                    leading++;
                } else {
                    text.append(line).append('\n');
                    lines++;
                }
            }
        }
        return new FirstLines(
                file.withLeadingLines(leading), text.toString(), commented, announced);
    }

    private static boolean wantsMore(int lines, int characters) {
        return lines < LINES && characters < (lines < FEW_LINES ? CHARACTERS : ENOUGH_CHARACTERS);
    }

    private static boolean isBlankOrComment(String line, TextOptions options) {
        if (line.isBlank()) {
            return !options.keepsEmptyRows();
        }
        return options.comments().orElse(true) && COMMENT.matcher(line).matches();
    }

    /** Like {@code readLine}, but a file with no line ends does not fill the heap. */
    @Nullable
    private static String readLine(BufferedReader reader) throws IOException {
        StringBuilder line = new StringBuilder();
        int letter = reader.read();
        if (letter < 0) {
            return null;
        }
        while (letter >= 0 && letter != '\n' && letter != '\r' && line.length() < CHARACTERS) {
            line.append((char) letter);
            letter = reader.read();
        }
        reader.mark(1);
        if (letter == '\r' && reader.read() != '\n') {
            reader.reset();
        }
        return line.toString();
    }

    /** Cuts the sample into fields; of a row with too many, one more than the limit is kept. */
    Grid cut(char delimiter, TextOptions options) throws IOException {
        BitSet all = new BitSet();
        all.set(0, TableSplit.MAX_COLUMNS + 1);
        SampledField.Classifier classifier = new SampledField.Classifier();
        boolean comments = options.comments().orElse(true);
        boolean everyHash = options.comments().orElse(false);
        List<Row> rows = new ArrayList<>();
        try {
            RecordParser.parse(
                    new StringReader(text),
                    delimiter,
                    options.quotes() ? Quoting.PADDED : Quoting.NONE,
                    new Fields(all, options.nulls()),
                    fields -> {
                        boolean hash = comments && fields.startsWithHash();
                        if (!fields.isBlank()
                                && !(hash && (everyHash || fields.startsLikeComment()))) {
                            rows.add(row(fields, classifier, hash));
                        }
                    });
        } catch (TextFault fault) {
            // The sample may well end inside quotes. The scan reports real faults.
            return new Grid(delimiter, rows, fault.kind() == TextFault.Kind.BESIDE_QUOTE);
        }
        return new Grid(delimiter, rows, false);
    }

    private static Row row(Fields fields, SampledField.Classifier classifier, boolean hash) {
        List<SampledField> cells = new ArrayList<>();
        long nextLine = fields.line() + 1;
        for (int column = 0;
                column < Math.min(fields.count(), TableSplit.MAX_COLUMNS + 1);
                column++) {
            SampledField cell = classifier.classify(fields, column);
            nextLine += cell.text().length() - cell.text().replace("\n", "").length();
            cells.add(cell);
        }
        return new Row(cells, fields.line(), nextLine, hash);
    }
}
