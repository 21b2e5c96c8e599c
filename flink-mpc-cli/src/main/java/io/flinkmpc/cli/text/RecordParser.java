package io.flinkmpc.cli.text;

import de.siegmar.fastcsv.reader.CsvCallbackHandler;
import de.siegmar.fastcsv.reader.CsvParseException;
import de.siegmar.fastcsv.reader.CsvReader;
import de.siegmar.fastcsv.reader.RecordType;
import io.flinkmpc.cli.text.Dialect.Quoting;
import io.flinkmpc.cli.text.TextFault.Kind;
import java.io.IOException;
import java.io.Reader;
import java.io.UncheckedIOException;
import java.nio.charset.CharacterCodingException;
import java.util.function.Consumer;
import javax.annotation.Nullable;

/** Drives FastCSV without an object for each record, trims fields, and splits at runs of spaces. */
final class RecordParser extends CsvCallbackHandler<Void> {
    /** The most characters in one field. */
    static final int MAX_FIELD = 16_000_000;

    private static final int READ_AHEAD = 16 * 1024;
    private static final char NO_CHARACTER = '\uFFFF';

    private final char delimiter;
    private final Quoting quoting;
    private final Fields fields;
    private final Consumer<Fields> consumer;

    private RecordParser(
            char delimiter, Quoting quoting, Fields fields, Consumer<Fields> consumer) {
        this.delimiter = delimiter;
        this.quoting = quoting;
        this.fields = fields;
        this.consumer = consumer;
    }

    /**
     * Shows the consumer each record, empty ones and comments too. Afterwards the line of {@code
     * fields} is the one after the last line end.
     *
     * @throws TextFault if the text is not well-formed
     */
    static void parse(
            Reader text, char delimiter, Quoting quoting, Fields fields, Consumer<Fields> consumer)
            throws IOException {
        CsvReader<Void> reader =
                CsvReader.builder()
                        .fieldSeparator(delimiter)
                        .quoteCharacter(quoting == Quoting.NONE ? NO_CHARACTER : '"')
                        .trimWhitespacesAroundQuotes(
                                quoting == Quoting.PADDED && delimiter != Dialect.SPACES)
                        .allowUnclosedQuote(false)
                        .maxBufferSize(MAX_FIELD + READ_AHEAD)
                        .build(new RecordParser(delimiter, quoting, fields, consumer), text);
        try {
            // No record is ever built, so looking for the first one reads them all.
            reader.forEach(record -> {});
        } catch (UncheckedIOException e) {
            if (e.getCause() instanceof CharacterCodingException) {
                throw new TextFault(Kind.ENCODING, "wrong encoding");
            }
            throw e.getCause();
        } catch (CsvParseException e) {
            if (e.getCause() instanceof Error error) {
                throw error;
            }
            throw e.getCause() instanceof RuntimeException own ? own : fault(e);
        }
    }

    private static TextFault fault(CsvParseException failure) {
        String message = String.valueOf(failure.getMessage());
        if (message.startsWith("Unclosed")) {
            return new TextFault(Kind.OPEN_QUOTE, "a quote is opened and never closed");
        }
        if (message.startsWith("Unexpected character")) {
            return new TextFault(
                    Kind.BESIDE_QUOTE, "a quote is left open, or text follows a closing one");
        }
        return new TextFault(
                Kind.OTHER,
                "a quote is left open, or a field passes the limit of "
                        + MAX_FIELD
                        + " characters");
    }

    @Override
    protected void beginRecord(long line) {
        fields.begin(line);
    }

    @Override
    protected void addField(char[] chars, int offset, int length, boolean quoted) {
        int from = offset;
        int to = offset + length;
        if (quoted) {
            fields.add(chars, from, to, true);
            return;
        }
        while (from < to && isSpace(chars[from])) {
            from++;
        }
        if (from < to && chars[from] <= '#') {
            inspectStart(chars, from, to);
        }
        if (delimiter == Dialect.SPACES) {
            addWords(chars, from, to);
            return;
        }
        while (to > from && isSpace(chars[to - 1])) {
            to--;
        }
        fields.add(chars, from, to, false);
    }

    private void inspectStart(char[] chars, int from, int to) {
        if (chars[from] == '#' && fields.count() == 0) {
            fields.markHash(from + 1 < to ? isSpace(chars[from + 1]) : delimiter == Dialect.SPACES);
        } else if (chars[from] == '"' && quoting == Quoting.STRICT) {
            throw new TextFault(Kind.BESIDE_QUOTE, "a space precedes a quote");
        }
    }

    private void addWords(char[] chars, int from, int to) {
        int start = from;
        for (int index = from; index <= to; index++) {
            if (index == to || chars[index] == '\t') {
                if (index > start) {
                    fields.add(chars, start, index, false);
                }
                start = index + 1;
            }
        }
    }

    private static boolean isSpace(char letter) {
        return letter == ' ' || letter == '\t';
    }

    @Override
    @Nullable
    protected Void buildRecord() {
        consumer.accept(fields);
        return null;
    }

    @Override
    protected RecordType getRecordType() {
        return RecordType.DATA;
    }

    @Override
    protected int getFieldCount() {
        return fields.count();
    }

    @Override
    protected void setComment(char[] chars, int offset, int length) {
        throw new IllegalStateException("Comments are told from rows by the dialect");
    }

    @Override
    protected void setEmpty() {}
}
