package io.flinkmpc.testing;

import io.flinkmpc.core.query.Term;
import java.math.BigDecimal;
import java.math.MathContext;
import java.sql.Blob;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.sql.Types;
import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.StringJoiner;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.java.typeutils.RowTypeInfo;
import org.apache.flink.types.Row;

/** A seeded random rule with its data, written side by side with the SQL that means the same. */
public final class RandomQuery {
    private final Random random;
    private final List<Input> inputs = new ArrayList<>();
    private final List<List<Domain>> domains = new ArrayList<>();
    private final Map<String, Variable> variables = new LinkedHashMap<>();
    private final StringJoiner atoms = new StringJoiner(", ");
    private final StringJoiner from = new StringJoiner(", ");
    private final StringJoiner where = new StringJoiner(" AND ").add("true");
    private final List<String> head = new ArrayList<>();
    private final List<String> select = new ArrayList<>();
    private final boolean distinct;
    private boolean aggregated;

    private record Variable(String column, Domain domain) {}

    public RandomQuery(long seed) {
        random = new Random(new Random(seed * 7919).nextLong());
        List<Domain> pool =
                List.of(any(List.of(Domain.values())), any(List.of(Domain.values())), Domain.INT);
        int count = 1 + random.nextInt(4);
        for (int atom = 0; atom < count; atom++) {
            if (inputs.isEmpty() || random.nextInt(4) > 0) {
                addInput(pool);
            }
            addAtom(atom, inputs.size() - 1);
        }
        distinct = random.nextInt(5) == 0;
        addHead();
    }

    public String rule() {
        return (distinct ? "DISTINCT " : "") + "Q(" + String.join(", ", head) + ") :- " + atoms;
    }

    public List<Input> inputs() {
        return inputs;
    }

    /** DuckDB's answer, in the form of {@link #canonical}. */
    public List<String> expected(Connection duckDb) throws SQLException {
        try (Statement statement = duckDb.createStatement()) {
            for (int input = 0; input < inputs.size(); input++) {
                load(statement, inputs.get(input), domains.get(input));
            }
            ResultSet found =
                    statement.executeQuery(
                            "SELECT %s %s FROM %s WHERE %s %s"
                                    .formatted(
                                            distinct ? "DISTINCT" : "",
                                            String.join(", ", select),
                                            from,
                                            where,
                                            aggregated ? "GROUP BY ALL" : ""));
            List<Row> rows = new ArrayList<>();
            while (found.next()) {
                Row row = new Row(select.size());
                for (int column = 0; column < select.size(); column++) {
                    row.setField(column, read(found, column + 1));
                }
                rows.add(row);
            }
            return canonical(rows);
        }
    }

    /** Sorted text in which equal values read the same, and doubles have nine digits. */
    public static List<String> canonical(List<Row> rows) {
        return rows.stream()
                .map(
                        row ->
                                IntStream.range(0, row.getArity())
                                        .mapToObj(at -> text(row.getField(at)))
                                        .toList()
                                        .toString())
                .sorted()
                .toList();
    }

    @Override
    public String toString() {
        return rule() + " over " + domains;
    }

    private void addInput(List<Domain> pool) {
        List<Domain> columns =
                IntStream.range(0, 1 + random.nextInt(3)).mapToObj(column -> any(pool)).toList();
        List<Row> rows = new ArrayList<>();
        for (int count = random.nextInt(20) == 0 ? 0 : 3 + random.nextInt(10); count > 0; count--) {
            rows.add(Row.of(columns.stream().map(domain -> domain.draw(random)).toArray()));
        }
        RowTypeInfo type =
                new RowTypeInfo(
                        columns.stream()
                                .map(domain -> domain.flinkType)
                                .toArray(TypeInformation<?>[]::new));
        inputs.add(new Input("R" + inputs.size(), type, rows));
        domains.add(columns);
    }

    private void addAtom(int atom, int input) {
        StringJoiner terms = new StringJoiner(", ", "R" + input + "(", ")");
        for (int at = 0; at < domains.get(input).size(); at++) {
            terms.add(term("t" + atom + ".f" + at, domains.get(input).get(at)));
        }
        atoms.add(terms.toString());
        from.add("R" + input + " t" + atom);
    }

    private String term(String column, Domain domain) {
        String table = column.substring(0, column.indexOf('.'));
        int choice = variables.isEmpty() ? Integer.MAX_VALUE : random.nextInt(20);
        List<String> partners =
                variables.keySet().stream()
                        .filter(name -> variables.get(name).domain().joins(domain))
                        .filter(
                                name ->
                                        choice == 2
                                                || !variables.get(name).column().startsWith(table))
                        .toList();
        if (choice == 0) {
            return "_";
        }
        if (choice == 1 && domain != Domain.BYTES) {
            Object value = domain.values.get(random.nextInt(2));
            where.add(column + " = " + domain.literal(value));
            return new Term.Constant(value).toString();
        }
        if (choice < 13 && !partners.isEmpty()) {
            String name = any(partners);
            where.add(column + " = " + variables.get(name).column());
            return name;
        }
        String name = "v" + variables.size();
        variables.put(name, new Variable(column, domain));
        return name;
    }

    private void addHead() {
        List<String> names = new ArrayList<>(variables.keySet());
        Collections.shuffle(names, random);
        aggregated = random.nextBoolean();
        int plain =
                aggregated
                        ? random.nextInt(Math.min(3, names.size()) + 1)
                        : 1 + random.nextInt(names.size());
        for (String name : names.subList(0, plain)) {
            head.add(name);
            select.add(variables.get(name).column());
        }
        for (int count = aggregated ? 1 + random.nextInt(3) : 0; count > 0; count--) {
            addAggregate(names, random.nextInt(head.size() + 1));
        }
    }

    private void addAggregate(List<String> names, int position) {
        List<String> numeric =
                names.stream().filter(name -> variables.get(name).domain().isNumeric()).toList();
        String function = any(List.of("count", "count(*)", "min", "max", "sum", "sum", "avg"));
        boolean adds = function.equals("sum") || function.equals("avg");
        if (function.equals("count(*)") || (adds && numeric.isEmpty())) {
            head.add(position, "count(*)");
            select.add(position, "count(*)");
            return;
        }
        List<String> factors = new ArrayList<>(List.of(any(adds ? numeric : names)));
        if (adds && random.nextBoolean()) {
            factors.add(any(numeric));
        }
        head.add(position, function + "(" + String.join(" * ", factors) + ")");
        select.add(
                position,
                factors.stream()
                        .map(variables::get)
                        .map(variable -> adds ? widened(variable) : variable.column())
                        .collect(Collectors.joining(" * ", function + "(", ")")));
    }

    private static String widened(Variable variable) {
        Domain domain = variable.domain();
        return variable.column()
                + (domain.isFloating() ? "::DOUBLE" : domain.isInteger() ? "::BIGINT" : "");
    }

    private static void load(Statement statement, Input input, List<Domain> columns)
            throws SQLException {
        statement.execute(
                IntStream.range(0, columns.size())
                        .mapToObj(at -> "f" + at + " " + columns.get(at).sqlType)
                        .collect(
                                Collectors.joining(
                                        ", ",
                                        "CREATE OR REPLACE TABLE " + input.name() + " (",
                                        ")")));
        StringJoiner values = new StringJoiner(", ");
        for (Row row : input.rows()) {
            values.add(
                    IntStream.range(0, columns.size())
                            .mapToObj(at -> columns.get(at).literal(row.getField(at)))
                            .collect(Collectors.joining(", ", "(", ")")));
        }
        if (!input.rows().isEmpty()) {
            statement.execute("INSERT INTO " + input.name() + " VALUES " + values);
        }
    }

    private static Object read(ResultSet found, int column) throws SQLException {
        Object value =
                found.getMetaData().getColumnType(column) == Types.TIMESTAMP
                        ? found.getObject(column, LocalDateTime.class)
                        : found.getObject(column);
        return value instanceof Blob ? found.getBytes(column) : value;
    }

    private static String text(Object value) {
        if (value instanceof Double || value instanceof Float) {
            double real = ((Number) value).doubleValue();
            return Double.isNaN(real) ? "NaN" : text(new BigDecimal(real, new MathContext(9)));
        }
        if (value instanceof Number) {
            return new BigDecimal(value.toString()).stripTrailingZeros().toPlainString();
        }
        return value instanceof byte[] bytes
                ? HexFormat.of().formatHex(bytes)
                : String.valueOf(value);
    }

    private <T> T any(List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }
}
