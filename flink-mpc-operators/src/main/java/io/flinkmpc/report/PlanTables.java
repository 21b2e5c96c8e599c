package io.flinkmpc.report;

import io.flinkmpc.LoadReport;
import io.flinkmpc.LoadReport.Actual;
import io.flinkmpc.LoadReport.HotKey;
import io.flinkmpc.LoadReport.Operator;
import io.flinkmpc.Units;
import java.util.List;
import java.util.function.LongFunction;

/** The plan with what each operator did, as in EXPLAIN ANALYZE, and the hot keys. */
record PlanTables(Markup page) {
    /** Pixels for each level of the tree, down to the depth after which no room would be left. */
    private static final int INDENT = 14;

    private static final int DEEPEST = 24;

    void plan(LoadReport report) {
        page.openTable(
                "plan",
                1,
                List.of(
                        "operator",
                        "estimated rows",
                        "rows",
                        "went through",
                        "sent",
                        "spilled",
                        "CPU"));
        operator(report.plan(), 0);
        page.close();
        page.element(
                "p",
                "Each line is without its inputs. “Went through” counts the rows and combinations of rows that local joins looked at."
                        + " An operator's processor time (CPU) includes whatever takes its rows as they arise, such as a sink.",
                "class",
                "note");
    }

    private void operator(Operator node, int depth) {
        page.open("tr")
                .open("td", "style", "padding-left:" + INDENT * Math.min(depth, DEEPEST) + "px");
        page.element("b", node.operator()).text(" " + node.detail()).close();
        Double estimate = node.estimatedRows();
        page.numberCell(estimate == null ? "" : Units.number(estimate));
        Actual actual = node.actual();
        if (actual == null) {
            page.element(
                    "td",
                    node.inputs().isEmpty() ? "" : "counted in the operator above",
                    "colspan",
                    5,
                    "class",
                    "note number");
        } else {
            page.numberCell(Units.number((double) actual.rows()))
                    .numberCell(
                            unlessZero(actual.enumerated(), count -> Units.number((double) count)))
                    .numberCell(unlessZero(actual.bytes(), Units::bytes))
                    .numberCell(unlessZero(actual.spilledBytes(), Units::bytes))
                    .numberCell(unlessZero(actual.cpuMillis(), Units::time));
        }
        page.close();
        node.inputs().forEach(input -> operator(input, depth + 1));
    }

    private static String unlessZero(long amount, LongFunction<String> text) {
        return amount == 0 ? "" : text.apply(amount);
    }

    void hotKeys(LoadReport report) {
        page.openTable(
                "keys", 4, List.of("table", "columns", "value", "its rows were", "about", "share"));
        for (HotKey key : report.hotKeys()) {
            page.open("tr")
                    .element("td", key.relation())
                    .element("td", String.join(", ", key.columns()))
                    .open("td");
            if (key.values().isEmpty()) {
                page.element("i", key.isNull() ? "NULL" : "left out");
            }
            // The frame shows where a value ends, also one that is empty or all spaces.
            key.values().forEach(value -> page.element("code", value).text(" "));
            page.close().element("td", key.handling());
            page.numberCell(Units.number((double) key.rows()) + " rows")
                    .numberCell(Units.percent(key.share()))
                    .close();
        }
        page.close();
    }
}
