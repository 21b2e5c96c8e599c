package io.flinkmpc.cli.text;

import io.flinkmpc.cli.input.DataFile;
import io.flinkmpc.core.query.QueryException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.Charset;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** Works out a file's compression and character set. */
final class Encodings {
    static final String UTF_8 = "UTF-8";
    private static final String WESTERN = "windows-1252";
    private static final int HEAD_SIZE = 512;

    /** Byte-order marks; that of UTF-32LE starts like that of UTF-16LE and so comes before it. */
    private static final List<Map.Entry<String, String>> MARKS =
            List.of(
                    Map.entry("efbbbf", UTF_8),
                    Map.entry("fffe0000", "UTF-32LE"),
                    Map.entry("0000feff", "UTF-32BE"),
                    Map.entry("fffe", "UTF-16LE"),
                    Map.entry("feff", "UTF-16BE"));

    private static final Map<String, String> FOREIGN_FORMATS =
            Map.of(
                    "504b0304", "a zip archive or an Excel workbook",
                    "d0cf11e0", "an Excel workbook",
                    "28b52ffd", "compressed with zstd",
                    "fd377a58", "compressed with xz",
                    "425a683931", "compressed with bzip2",
                    "53514c69746520666f726d6174", "an SQLite database",
                    "50415231", "Parquet among text files, or cut short");

    private Encodings() {}

    /** What the file's first bytes show; UTF-8 until {@link #afterFailure} finds otherwise. */
    static TextFile detect(DataFile file, TextOptions options) throws IOException {
        boolean gzip = HexFormat.of().formatHex(file.bytes(0, 2)).equals("1f8b");
        byte[] head;
        try (InputStream stream = new TextFile(file, gzip, UTF_8, 0, 0).bytes(0, file.length())) {
            head = stream.readNBytes(HEAD_SIZE);
        }
        String start = HexFormat.of().formatHex(head);
        for (Map.Entry<String, String> format : FOREIGN_FORMATS.entrySet()) {
            if (start.startsWith(format.getKey()) && isBinary(head)) {
                throw new QueryException(
                        file + " is " + format.getValue() + ". Save it as CSV or as Parquet");
            }
        }
        for (Map.Entry<String, String> mark : MARKS) {
            if (start.startsWith(mark.getKey())) {
                return new TextFile(file, gzip, mark.getValue(), mark.getKey().length() / 2, 0);
            }
        }
        String encoding = options.encoding().map(Charset::name).orElseGet(() -> unmarked(head));
        return new TextFile(file, gzip, encoding, 0, 0);
    }

    private static boolean isBinary(byte[] head) {
        for (byte value : head) {
            if (value >= 0 && value < '\t') {
                return true;
            }
        }
        return false;
    }

    /** UTF-16 without a mark shows in the zeros that pad its delimiters, digits and line ends. */
    private static String unmarked(byte[] head) {
        int[] zeros = new int[2];
        for (int index = 0; index < head.length; index++) {
            zeros[index % 2] += head[index] == 0 ? 1 : 0;
        }
        int many = Math.max(2, head.length / 8);
        if (zeros[1] >= many && zeros[1] > 4 * zeros[0]) {
            return "UTF-16LE";
        }
        return zeros[0] >= many && zeros[0] > 4 * zeros[1] ? "UTF-16BE" : UTF_8;
    }

    /**
     * The file as Windows-1252, after it has failed to decode.
     *
     * @throws QueryException unless it looks like Western text: accented letters here and there,
     *     and little that is valid UTF-8
     */
    static TextFile afterFailure(TextFile file, TextOptions options) throws IOException {
        String advice = ". Name its encoding, as in " + options.spell("encoding", "windows-1251");
        if (!file.encoding().equals(UTF_8)) {
            throw new QueryException(file + " is not valid " + file.encoding() + advice);
        }
        Census census = new Census();
        try (InputStream stream = file.bytes(0, file.file().length())) {
            byte[] buffer = new byte[1 << 16];
            for (int count = stream.read(buffer); count >= 0; count = stream.read(buffer)) {
                for (int index = 0; index < count; index++) {
                    census.add(buffer[index] & 0xFF);
                }
            }
            census.add(' ');
        }
        String place = String.format(Locale.ROOT, "%s, line %d: ", file, census.faultLine);
        if (file.markLength() > 0
                || options.encoding().isPresent()
                || census.validSequences >= census.faults) {
            throw new QueryException(
                    place
                            + "a byte is not UTF-8, unlike the rest. Mend it, or name the encoding,"
                            + " as in "
                            + options.spell("encoding", WESTERN));
        }
        if (2 * census.inLongRuns > census.highBytes) {
            throw new QueryException(place + "the text is neither UTF-8 nor Western" + advice);
        }
        return file.withEncoding(WESTERN);
    }

    /** Counts how the bytes above ASCII are arranged. */
    private static final class Census {
        private static final int LONG_RUN = 4;

        private long line = 1;
        private long faultLine = 1;
        private long faults;
        private long validSequences;
        private long highBytes;
        private long inLongRuns;
        private long run;
        private int awaited;
        private int previous;

        void add(int value) {
            boolean continues = (value & 0xC0) == 0x80;
            if (awaited > 0 && continues) {
                validSequences += --awaited == 0 ? 1 : 0;
            } else {
                boolean leads = value >= 0xC2 && value <= 0xF4;
                if (awaited > 0 || (value >= 0x80 && !leads)) {
                    faultLine = faults++ == 0 ? line : faultLine;
                }
                awaited = leads ? Integer.numberOfLeadingZeros(~value & 0xFF) - 25 : 0;
            }
            if (value >= 0x80) {
                highBytes++;
                run++;
            } else {
                inLongRuns += run >= LONG_RUN ? run : 0;
                run = 0;
            }
            line += value == '\r' || (value == '\n' && previous != '\r') ? 1 : 0;
            previous = value;
        }
    }
}
