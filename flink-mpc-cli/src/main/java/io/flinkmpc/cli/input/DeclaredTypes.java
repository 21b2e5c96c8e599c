package io.flinkmpc.cli.input;

import io.flinkmpc.core.query.QueryException;
import io.flinkmpc.spi.ColumnType;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Reads the value of {@code --types}: {@code bigint,_,text} or {@code zip:text,price:double}. */
public final class DeclaredTypes {
    /** The most digits of a DECIMAL, as in Flink SQL. */
    public static final int MAX_PRECISION = 38;

    private static final Pattern DECIMAL =
            Pattern.compile("(?:decimal|numeric)\\((\\d{1,2})(?:,(\\d{1,2}))?\\)");

    private DeclaredTypes() {}

    /** The declared types by column index. */
    public static Map<Integer, ColumnType> parse(String list, List<String> names) {
        Map<Integer, ColumnType> types = new HashMap<>();
        String[] entries = list.split(",(?![\\d\\s]*\\))", -1);
        for (int position = 0; position < entries.length; position++) {
            String entry = entries[position];
            int colon = entry.lastIndexOf(':');
            String type = entry.substring(colon + 1).replace(" ", "").toLowerCase(Locale.ROOT);
            if (type.isEmpty() || type.equals("_")) {
                continue;
            }
            int column = colon < 0 ? position : find(entry.substring(0, colon).strip(), names);
            if (column >= names.size()) {
                throw new QueryException(
                        "--types lists " + entries.length + " types for the columns " + names);
            }
            types.put(column, type(type));
        }
        return types;
    }

    /** The value of {@code --types} that declares the same for the first few columns. */
    static String spell(Map<Integer, ColumnType> types, int columns) {
        return IntStream.range(0, columns)
                .mapToObj(column -> types.containsKey(column) ? types.get(column).toString() : "_")
                .collect(Collectors.joining(","));
    }

    private static int find(String name, List<String> names) {
        if (names.contains(name)) {
            return names.indexOf(name);
        }
        for (int column = 0; column < names.size(); column++) {
            if (name.equalsIgnoreCase(names.get(column))
                    || name.equals(TableColumn.defaultName(column))) {
                return column;
            }
        }
        throw new QueryException("--types names '" + name + "', but the columns are " + names);
    }

    private static ColumnType type(String name) {
        Matcher decimal = DECIMAL.matcher(name);
        if (decimal.matches()) {
            int precision = Integer.parseInt(decimal.group(1));
            int scale = decimal.group(2) == null ? 0 : Integer.parseInt(decimal.group(2));
            if (precision >= Math.max(1, scale) && precision <= MAX_PRECISION) {
                return ColumnType.decimal(precision, scale);
            }
        }
        return switch (name) {
            case "text", "string", "varchar" -> ColumnType.STRING;
            case "bigint", "int", "integer" -> ColumnType.BIGINT;
            case "double", "float" -> ColumnType.DOUBLE;
            case "boolean" -> ColumnType.BOOLEAN;
            case "date" -> ColumnType.DATE;
            case "time" -> ColumnType.TIME;
            case "timestamp" -> ColumnType.TIMESTAMP;
            default ->
                    throw new QueryException(
                            "--types does not know '"
                                    + name
                                    + "'. Choose from: text, bigint, decimal(p,s) up to 38 digits,"
                                    + " double, boolean, date, time, timestamp");
        };
    }

    /** The note on a column that has one number in two spellings, which may be different codes. */
    public static String onTwoSpellings(String input, String column, List<String> spellings) {
        return "Column %s of %s has %s, which are the same number. To keep them apart, say --types %s=%s:text"
                .formatted(column, input, String.join(" and ", spellings), input, column);
    }
}
