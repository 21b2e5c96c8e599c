package io.flinkmpc.sql.csv;

import static org.assertj.core.api.Assertions.assertThat;

import io.flinkmpc.spi.TupleSink;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.lang.reflect.Proxy;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.StringJoiner;
import java.util.TreeMap;
import org.apache.flink.table.types.logical.LogicalType;
import org.apache.flink.table.types.logical.RowType;
import org.apache.flink.table.types.logical.utils.LogicalTypeParser;
import org.apache.flink.util.function.ThrowingConsumer;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Whatever a file holds, it gives the rows of Flink's reader, or fails as that does. */
@Tag("every-flink")
class CsvFileTest {
    private static final int FILES = Integer.getInteger("files", 4000);

    /** For each type its usual spellings, and after a bar the odd and the wrong ones. */
    private static final Map<String, String> VALUES =
            new TreeMap<>(
                    Map.ofEntries(
                            Map.entry(
                                    "BIGINT",
                                    "0;-1;007;9223372036854775807;-9223372036854775808;999999999999999999|+5; 5;5 ;-;1.0;9223372036854775808;--1;\u0663"),
                            Map.entry("INT", "2147483647;-2147483648;12|2147483648;1e3"),
                            Map.entry("SMALLINT", "32767;-32768|32768"),
                            Map.entry("TINYINT", "127;-128|-129"),
                            Map.entry(
                                    "DECIMAL(5, 2)",
                                    "1.5;-0.25;999.99;12;-0;1.255|1000;999.995;.5;5.;1e1; 1;1.2.3;1.-2;-.5;0001.5"),
                            Map.entry(
                                    "DECIMAL(30, 4)",
                                    "12345678901234.5678;123456789012345678901234.5;-3|1e26;1.00005"),
                            Map.entry("DECIMAL(18, 18)", "0.999999999999999999;0|1"),
                            Map.entry("DOUBLE", "1.5;-0.0;1e300;NaN;0.1| 2 ;1d;0x1p3;x"),
                            Map.entry("FLOAT", "0.1;1e39;16777217|f"),
                            Map.entry("BOOLEAN", "true;FALSE| true;1;yes"),
                            Map.entry(
                                    "DATE",
                                    "2024-02-29;1970-01-01;1583-01-01;9999-12-31|2023-02-29;2024-2-3;1582-10-10;0001-01-01;2024-13-01;2024/01/01; 2024-01-01"),
                            Map.entry(
                                    "TIMESTAMP(9)",
                                    "2024-02-29 23:59:59;1969-12-31 00:00:00.5;2000-01-01 01:02:03.123456789|2000-01-01 24:00:00;2000-01-01 01:02;2000-01-01T01:02:03;2000-01-01 01:02:03.;2000-01-01 01:02:60;2023-02-30 01:02:03;2000-01-01 01:02:03.1234567891"),
                            Map.entry(
                                    "STRING",
                                    "a;; a ;a longer text;z\u00fc\u20ac\ud83d\ude00;#x;it\"s;a\\b|\"a;\"a\" ;\"a\"b;\"a\nb\";\"a\rb\";a\0;\ufeff; \"a\"")));

    private static final List<Map<String, String>> DIALECTS =
            List.of(
                    Map.of(),
                    Map.of("null-literal", "\\N"),
                    Map.of("null-literal", "", "field-delimiter", "\\t"),
                    Map.of(
                            "null-literal",
                            "\\N",
                            "field-delimiter",
                            "|",
                            "disable-quote-character",
                            "true"),
                    Map.of("field-delimiter", " ", "quote-character", "'"),
                    Map.of("null-literal", "\\N", "ignore-parse-errors", "true"));

    @TempDir private Path folder;

    @Test
    void randomFilesAgreeWithFlink() throws IOException {
        int plain = 0;
        for (int seed = 0; seed < FILES; seed++) {
            Random random = new Random(seed);
            List<String> types =
                    random.ints(1 + random.nextInt(4), 0, VALUES.size() + 4)
                            .mapToObj(
                                    at ->
                                            at < VALUES.size()
                                                    ? List.copyOf(VALUES.keySet()).get(at)
                                                    : "STRING")
                            .toList();
            int[] columns = random.ints(types.size(), 0, types.size()).distinct().toArray();
            CsvFile file = file(DIALECTS.get(random.nextInt(DIALECTS.size())), types, columns);
            byte[] bytes = text(random, types, file.dialect());
            Path path = Files.write(folder.resolve("t.csv"), bytes);

            assertThat(ours(file, path))
                    .as(
                            "seed %d, %s, %s:%n%s",
                            seed,
                            types,
                            file.dialect().options(),
                            new String(bytes, StandardCharsets.UTF_8))
                    .isEqualTo(flinks(file, path));
            plain += isPlain(file, bytes) ? 1 : 0;
        }
        assertThat(plain)
                .as("files that never reached Flink's reader")
                .isBetween(FILES / 4, FILES * 3 / 4);
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "\n", "\n7,\"two\nlines\"\n8,end"})
    void aLargeFileLosesAndRepeatsNothing(String end) throws IOException {
        StringJoiner lines = new StringJoiner("\r\n", "", end);
        for (int row = 0; row < 60_000; row++) {
            lines.add(row + "," + "\u00e9x".repeat(row == 30_000 ? 400_000 : row % 9));
        }
        CsvFile file = file(Map.of(), List.of("INT", "STRING"), new int[] {1, 0});
        Path path = Files.writeString(folder.resolve("large.csv"), lines.toString());

        assertThat(ours(file, path))
                .hasSizeGreaterThanOrEqualTo(60_000)
                .isEqualTo(flinks(file, path));
        assertThat(isPlain(file, Files.readAllBytes(path))).isEqualTo(end.length() < 2);
    }

    private static byte[] text(Random random, List<String> types, CsvDialect dialect) {
        boolean odd = random.nextInt(3) > 0;
        String delimiter = Character.toString(dialect.delimiter());
        String quote = dialect.options().getOrDefault("quote-character", "\"");
        StringBuilder text = new StringBuilder();
        for (int line = random.nextInt(5); line > 0; line--) {
            StringJoiner fields = new StringJoiner(delimiter);
            for (String type : types) {
                String[] choices =
                        VALUES.get(type)
                                .split("\\|")[odd && random.nextInt(5) == 0 ? 1 : 0]
                                .split(";");
                String value = choices[random.nextInt(choices.length)];
                if (random.nextInt(12) == 0 && (odd || dialect.nullLiteral() != null)) {
                    value = dialect.options().getOrDefault("null-literal", "");
                }
                if (random.nextInt(6) == 0) {
                    value += type.equals("STRING") && random.nextBoolean() ? delimiter + quote : "";
                    value = quote + value.replace(quote, quote + quote) + quote;
                }
                fields.add(value);
            }
            List<String> ends =
                    List.of(
                            "\n",
                            "\r\n",
                            delimiter + "\n",
                            "\r",
                            "\n\n",
                            delimiter + "x\n",
                            delimiter + delimiter + "\n");
            text.append(fields)
                    .append(
                            ends.get(
                                    random.nextInt(
                                            odd && random.nextInt(4) == 0 ? ends.size() : 3)));
        }
        byte[] bytes = text.toString().getBytes(StandardCharsets.UTF_8);
        if (odd && bytes.length > 0 && random.nextInt(6) == 0) {
            bytes[random.nextInt(bytes.length)] = (byte) random.nextInt(256);
        }
        return Arrays.copyOf(bytes, Math.max(0, bytes.length - (random.nextInt(3) == 0 ? 1 : 0)));
    }

    private static CsvFile file(Map<String, String> options, List<String> types, int[] columns) {
        RowType type =
                RowType.of(
                        types.stream()
                                .map(
                                        name ->
                                                LogicalTypeParser.parse(
                                                        name, CsvFileTest.class.getClassLoader()))
                                .toArray(LogicalType[]::new));
        RowType selected =
                new RowType(Arrays.stream(columns).mapToObj(type.getFields()::get).toList());
        return new CsvFile(CsvDialect.of(options).orElseThrow(), type, columns, selected);
    }

    private static boolean isPlain(CsvFile file, byte[] bytes) throws IOException {
        CsvValues values =
                new CsvValues(
                        file.selected(),
                        file.columns(),
                        file.dialect(),
                        recorder(file, new ArrayList<>()));
        return new PlainLines(file.dialect(), file.type().getFieldCount(), values)
                .read(new ByteArrayInputStream(bytes));
    }

    private static List<Object> ours(CsvFile file, Path path) {
        return rows(file, sink -> file.encode(path.toUri().toString(), sink));
    }

    private static List<Object> flinks(CsvFile file, Path path) {
        return rows(
                file,
                sink ->
                        new FlinksReader(file)
                                .read(new org.apache.flink.core.fs.Path(path.toUri()), 0, sink));
    }

    private static List<Object> rows(
            CsvFile file, ThrowingConsumer<TupleSink, IOException> reader) {
        List<Object> rows = new ArrayList<>();
        try {
            reader.accept(recorder(file, rows));
            return rows;
        } catch (IOException | RuntimeException e) {
            return List.of(e.getClass());
        }
    }

    /** Keeps each value in one form, whichever setter gave it. */
    private static TupleSink recorder(CsvFile file, List<Object> rows) {
        Object[] row = new Object[file.columns().length];
        return (TupleSink)
                Proxy.newProxyInstance(
                        CsvFileTest.class.getClassLoader(),
                        new Class<?>[] {TupleSink.class},
                        (proxy, method, given) -> {
                            if (method.getName().equals("endTuple")) {
                                rows.add(Arrays.asList(row.clone()));
                            } else if (!method.getName().equals("needs")) {
                                row[(int) given[0]] =
                                        switch (method.getName()) {
                                            case "setNull" -> null;
                                            case "setBytes" ->
                                                    new String(
                                                            (byte[]) given[1],
                                                            (int) given[2],
                                                            (int) given[3],
                                                            StandardCharsets.UTF_8);
                                            case "setUnscaled" ->
                                                    BigInteger.valueOf((long) given[1]);
                                            case "setObject" ->
                                                    given[1] instanceof BigDecimal decimal
                                                            ? decimal.unscaledValue()
                                                            : given[1];
                                            case "setTimestamp" -> List.of(given[1], given[2]);
                                            default -> given[1];
                                        };
                            }
                            return true;
                        });
    }
}
