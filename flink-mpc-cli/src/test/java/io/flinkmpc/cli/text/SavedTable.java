package io.flinkmpc.cli.text;

import java.io.IOException;
import java.io.OutputStream;
import java.math.BigDecimal;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.zip.GZIPOutputStream;

/** A random table, saved in a random form. */
final class SavedTable {
    private static final List<String> WORDS =
            List.of(
                    "NA",
                    "007",
                    "Zoë",
                    "São Paulo",
                    "a,b",
                    "x;y",
                    "p|q",
                    "say \"hi\"",
                    "",
                    " pad ",
                    "two\nlines",
                    "cr\rlf\r\n1,2",
                    "NULL",
                    "\\N",
                    "#tag",
                    "5\" disk",
                    "tab\there",
                    "back\\",
                    "€9",
                    "\n\n\"\n");

    private final Random random;
    private final String delimiter;
    private final String lineEnd;
    private final String encoding;
    private final String nullText;
    private final String datePattern;
    private final boolean mark;
    private final boolean header;
    private final boolean title;
    private final boolean comments;
    private final boolean emptyRows;
    private final boolean padded;
    private final boolean decimalComma;
    private final boolean gzip;
    private final int parts;
    private final List<List<Object>> rows = new ArrayList<>();

    SavedTable(long seed) {
        random = new Random(seed * 7919);
        delimiter = pick(",", ";", "\t", "|", "  ");
        boolean spaces = delimiter.isBlank() && !delimiter.equals("\t");
        lineEnd = pick("\n", "\r\n", "\r");
        encoding = pick("UTF-8", "UTF-8", "UTF-16LE", "UTF-16BE", "windows-1252");
        mark = encoding.startsWith("UTF") && random.nextBoolean();
        nullText = spaces ? pick("\\N", "NULL") : pick("", "\\N", "NULL");
        datePattern =
                pick(
                        "yyyy-MM-dd",
                        "yyyy/MM/dd",
                        "dd.MM.yyyy",
                        "dd/MM/yyyy",
                        "M/d/yyyy",
                        "d MMM yyyy",
                        "MMMM d, yyyy",
                        "dd-MMM-yyyy");
        header = random.nextBoolean();
        title = header && random.nextInt(3) == 0;
        comments = random.nextInt(3) == 0;
        emptyRows = random.nextInt(3) == 0;
        padded = random.nextInt(3) == 0;
        decimalComma = !delimiter.equals(",") && random.nextInt(3) == 0;
        gzip = random.nextInt(4) == 0;
        parts = random.nextInt(4) == 0 ? 3 : 1;
        // The first row shows what each column is: day from month, and text from numbers.
        rows.add(List.of(1L, "first", decimal(125), LocalDate.of(2024, 3, 25)));
        for (int count = 20 + random.nextInt(100); count > 0; count--) {
            rows.add(
                    Arrays.asList(
                            random.nextLong() >> random.nextInt(64),
                            orNull(WORDS.get(random.nextInt(WORDS.size()))),
                            orNull(decimal(random.nextInt(2_000_000) - 1_000_000)),
                            orNull(LocalDate.ofEpochDay(random.nextInt(30_000)))));
        }
    }

    private static BigDecimal decimal(long cents) {
        return BigDecimal.valueOf(cents, 2).stripTrailingZeros();
    }

    private String pick(String... choices) {
        return choices[random.nextInt(choices.length)];
    }

    private Object orNull(Object value) {
        return random.nextInt(8) == 0 ? null : value;
    }

    List<List<Object>> rows() {
        return rows;
    }

    List<String> names() {
        return header ? List.of("nr", "remark", "price", "day") : List.of("c1", "c2", "c3", "c4");
    }

    void save(Path folder) throws IOException {
        Files.createDirectories(folder);
        for (int part = 0; part < parts; part++) {
            String text =
                    text(
                            rows.subList(
                                    rows.size() * part / parts, rows.size() * (part + 1) / parts));
            OutputStream file = Files.newOutputStream(folder.resolve("part-" + part));
            try (OutputStream out = gzip ? new GZIPOutputStream(file) : file) {
                out.write(((mark ? "\uFEFF" : "") + text).getBytes(Charset.forName(encoding)));
            }
        }
    }

    private String text(List<List<Object>> some) {
        List<String> lines = new ArrayList<>();
        if (comments) {
            lines.add("# exported, \"as is");
        }
        if (title) {
            lines.addAll(List.of("Prices of the year", ""));
        }
        if (header) {
            lines.add(String.join(delimiter, names()));
        }
        for (List<Object> row : some) {
            lines.add(
                    IntStream.range(0, row.size())
                            .mapToObj(column -> field(row.get(column)))
                            .map(field -> padded ? " " + field + " " : field)
                            .collect(Collectors.joining(delimiter)));
            if (emptyRows && random.nextInt(10) == 0) {
                lines.add(pick("", "  ", delimiter.repeat(3)));
            }
            if (comments && random.nextInt(10) == 0) {
                lines.add("# a remark");
            }
        }
        return String.join(lineEnd, lines) + pick("", lineEnd);
    }

    private String field(Object value) {
        if (value == null) {
            return nullText;
        }
        String text = value.toString();
        if (value instanceof BigDecimal number) {
            text = number.toPlainString().replace('.', decimalComma ? ',' : '.');
        } else if (value instanceof LocalDate date) {
            text = DateTimeFormatter.ofPattern(datePattern, Locale.ENGLISH).format(date);
        }
        boolean quoted =
                text.contains(delimiter.substring(0, 1))
                        || text.matches("(?s)|NULL|\\\\N|\\s.*|.*[\"\\r\\n\\t].*");
        return quoted ? '"' + text.replace("\"", "\"\"") + '"' : text;
    }

    @Override
    public String toString() {
        return "delimiter '%s', %s, dates %s, header %b, title %b, padded %b, %d parts"
                .formatted(delimiter, encoding, datePattern, header, title, padded, parts);
    }
}
