package io.flinkmpc.sql.planner.dialect;

import static java.util.Map.entry;

import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Predicate;
import org.apache.calcite.sql.SqlBasicCall;
import org.apache.calcite.sql.SqlCall;
import org.apache.calcite.sql.SqlCharStringLiteral;
import org.apache.calcite.sql.SqlDataTypeSpec;
import org.apache.calcite.sql.SqlIdentifier;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.fun.SqlStdOperatorTable;

/** Puts Flink's functions and types in place of those of PostgreSQL, DuckDB and Spark. */
final class Synonyms {
    /** By name and number of arguments. {@code $unit} is a first argument such as 'month'. */
    private static final Map<String, String> FUNCTIONS =
            Map.ofEntries(
                    entry("LENGTH 1", "CHAR_LENGTH($1)"),
                    entry("LEN 1", "CHAR_LENGTH($1)"),
                    entry("LCASE 1", "LOWER($1)"),
                    entry("UCASE 1", "UPPER($1)"),
                    entry("BTRIM 1", "TRIM($1)"),
                    entry("STRPOS 2", "POSITION($2 IN $1)"),
                    entry("CONTAINS 2", "POSITION($2 IN $1) > 0"),
                    entry("STARTS_WITH 2", "POSITION($2 IN $1) = 1"),
                    entry("STARTSWITH 2", "POSITION($2 IN $1) = 1"),
                    entry("ENDS_WITH 2", "POSITION(REVERSE($2) IN REVERSE($1)) = 1"),
                    entry("ENDSWITH 2", "POSITION(REVERSE($2) IN REVERSE($1)) = 1"),
                    entry("REGEXP_LIKE 2", "REGEXP($1, $2)"),
                    entry("REGEXP_MATCHES 2", "REGEXP($1, $2)"),
                    entry("RLIKE 2", "REGEXP($1, $2)"),
                    entry("NOT RLIKE 2", "NOT REGEXP($1, $2)"),
                    entry("ILIKE 2", "LOWER($1) LIKE LOWER($2)"),
                    entry("NOT ILIKE 2", "LOWER($1) NOT LIKE LOWER($2)"),
                    entry("NVL 2", "COALESCE($1, $2)"),
                    entry("NVL2 3", "CASE WHEN $1 IS NOT NULL THEN $2 ELSE $3 END"),
                    entry("IIF 3", "CASE WHEN $1 THEN $2 ELSE $3 END"),
                    entry("ISNULL 1", "$1 IS NULL"),
                    entry("ISNOTNULL 1", "$1 IS NOT NULL"),
                    entry("ISNAN 1", "CAST($1 AS STRING) = 'NaN'"),
                    entry("POW 2", "POWER($1, $2)"),
                    entry("TRUNC 1", "TRUNCATE($1)"),
                    entry("TRUNC 2", "TRUNCATE($1, $2)"),
                    entry("RANDOM 0", "RAND()"),
                    entry("TODAY 0", "CURRENT_DATE"),
                    entry("DATE 1", "CAST($1 AS DATE)"),
                    entry("DAY 1", "DAYOFMONTH($1)"),
                    entry("DATE_PART 2", "EXTRACT($unit FROM $2)"),
                    entry("DATE_TRUNC 2", "FLOOR(CAST($2 AS TIMESTAMP(3)) TO $unit)"),
                    entry("DATE_ADD 2", "TIMESTAMPADD(DAY, CAST($2 AS INT), CAST($1 AS DATE))"),
                    entry("DATE_SUB 2", "TIMESTAMPADD(DAY, -CAST($2 AS INT), CAST($1 AS DATE))"),
                    entry("DATEDIFF 2", "TIMESTAMPDIFF(DAY, CAST($2 AS DATE), CAST($1 AS DATE))"),
                    entry("STRING_AGG 1", "LISTAGG(CAST($1 AS STRING))"),
                    entry("STRING_AGG 2", "LISTAGG(CAST($1 AS STRING), $2)"),
                    entry("GROUP_CONCAT 1", "LISTAGG(CAST($1 AS STRING))"),
                    entry("GROUP_CONCAT 2", "LISTAGG(CAST($1 AS STRING), $2)"),
                    entry("COUNT_IF 1", "COUNT(CASE WHEN $1 THEN 1 END)"),
                    entry("BOOL_AND 1", "MIN($1 AND TRUE)"),
                    entry("EVERY 1", "MIN($1 AND TRUE)"),
                    entry("BOOL_OR 1", "MAX($1 OR FALSE)"),
                    entry("ANY_VALUE 1", "MIN($1)"),
                    entry("MEAN 1", "AVG($1)"));

    /** The units that mean the same everywhere. Weeks start on different days. */
    private static final List<String> UNITS =
            List.of("YEAR", "QUARTER", "MONTH", "DAY", "HOUR", "MINUTE", "SECOND");

    private static final Map<String, String> TYPES =
            Map.ofEntries(
                    entry("TEXT", "STRING"),
                    entry("BOOL", "BOOLEAN"),
                    entry("INT2", "SMALLINT"),
                    entry("SHORT", "SMALLINT"),
                    entry("INT4", "INT"),
                    entry("INT8", "BIGINT"),
                    entry("INT64", "BIGINT"),
                    entry("LONG", "BIGINT"),
                    entry("HUGEINT", "DECIMAL(38, 0)"),
                    entry("REAL", "FLOAT"),
                    entry("FLOAT4", "FLOAT"),
                    entry("FLOAT8", "DOUBLE"),
                    entry("DATETIME", "TIMESTAMP"),
                    entry("TIMESTAMP_NTZ", "TIMESTAMP"),
                    entry("BYTEA", "BYTES"),
                    entry("BLOB", "BYTES"));

    private final TokenParser parser;
    private final Predicate<SqlCall> isFlinks;

    /** Takes the test for a call of a function that Flink has, built in or the user's. */
    Synonyms(TokenParser parser, Predicate<SqlCall> isFlinks) {
        this.parser = parser;
        this.isFlinks = isFlinks;
    }

    /** What a node stands for. */
    SqlNode of(SqlNode node) {
        if (node instanceof SqlDataTypeSpec type) {
            String flinks = TYPES.get(type.getTypeName().toString().toUpperCase(Locale.ROOT));
            return flinks == null
                    ? node
                    : ((SqlCall) parser.expression("CAST(0 AS " + flinks + ")", node)).operand(1);
        }
        if (!(node instanceof SqlBasicCall call)) {
            return node;
        }
        if (isColonCast(call)) {
            SqlCall cast = call.operand(1);
            return SqlStdOperatorTable.CAST.createCall(
                    call.getParserPosition(), call.operand(0), cast.operand(1));
        }
        String name = call.getOperator().getName().toUpperCase(Locale.ROOT);
        String template = FUNCTIONS.get(name + " " + call.operandCount());
        return template == null || call.getKind() == SqlKind.CONTAINS || isFlinks.test(call)
                ? node
                : fill(template, call);
    }

    private static boolean isColonCast(SqlCall call) {
        return call.getKind() == SqlKind.ITEM
                && call.operand(1).getKind() == SqlKind.CAST
                && ((SqlCall) call.operand(1)).operand(0) instanceof SqlIdentifier marker
                && marker.names.equals(List.of(Phrases.CAST_OPERAND));
    }

    private SqlNode fill(String template, SqlCall call) {
        String text = template.contains("$unit") ? template.replace("$unit", unit(call)) : template;
        SqlNode filled =
                Syntax.rewrite(
                        parser.expression(text, call),
                        part ->
                                part instanceof SqlIdentifier name
                                                && name.names.get(0).startsWith("$")
                                        ? call.operand(
                                                Integer.parseInt(name.getSimple().substring(1)) - 1)
                                        : part);
        if (call.getFunctionQuantifier() != null && filled instanceof SqlCall aggregate) {
            return aggregate
                    .getOperator()
                    .createCall(
                            call.getFunctionQuantifier(),
                            call.getParserPosition(),
                            aggregate.getOperandList().toArray(SqlNode[]::new));
        }
        return filled;
    }

    private static String unit(SqlCall call) {
        SqlNode first = call.operand(0);
        String unit =
                first instanceof SqlCharStringLiteral text
                        ? text.getValueAs(String.class)
                        : first.toString();
        return UNITS.stream()
                .filter(unit::equalsIgnoreCase)
                .findFirst()
                .orElseThrow(
                        () ->
                                Place.of(first)
                                        .refuse(
                                                "The unit must be one of %s, in quotes. EXTRACT(unit FROM x) and FLOOR(x TO unit) take more"
                                                        .formatted(String.join(", ", UNITS))));
    }
}
