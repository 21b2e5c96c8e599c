package io.flinkmpc;

import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.StringJoiner;
import java.util.function.Function;
import javax.annotation.Nullable;

/** Writes a load report as JSON, so that the library adds no JSON dependency to a user's job. */
final class ReportJson {
    private ReportJson() {}

    static String write(LoadReport report) {
        StringJoiner hotKeys = lines();
        report.hotKeys().forEach(key -> hotKeys.add(hotKey(key)));
        StringJoiner rounds = lines();
        for (LoadReport.Round round : report.rounds()) {
            rounds.add(
                    new StringJoiner(", ", "{", "}")
                            .add(field("name", text(round.name())))
                            .add(field("received", round.received()))
                            .add(field("bytes", round.bytes()))
                            .add(field("statistics", round.statistics()))
                            .add(field("cpuMillis", round.cpuMillis()))
                            .toString());
        }
        return new StringJoiner(",\n  ", "{\n  ", "\n}\n")
                .add(field("summary", texts(report.summary())))
                .add(field("algorithm", text(report.algorithm())))
                .add(field("queryClass", text(report.queryClass())))
                .add(field("workers", report.workers()))
                .add(field("in", report.in()))
                .add(field("out", report.out()))
                .add(field("peakLoad", report.peakLoad()))
                .add(field("totalLoad", report.totalLoad()))
                .add(field("pathLoad", report.pathLoad()))
                .add(field("pathBytes", report.pathBytes()))
                .add(field("moved", number(report.moved())))
                .add(field("bounds", object(report.bounds(), ReportJson::number)))
                .add(field("boundNotes", object(report.boundNotes(), ReportJson::text)))
                .add(field("reason", text(report.reason())))
                .add(field("predictedLoads", object(report.predictedLoads(), ReportJson::number)))
                .add(field("jobMillis", report.jobMillis()))
                .add(field("spilledBytes", report.spilledBytes()))
                .add(field("emitted", report.emitted()))
                .add(field("hotKeys", hotKeys))
                .add(field("plan", operator(report.plan(), "  ")))
                .add(field("rounds", rounds))
                .toString();
    }

    private static String operator(LoadReport.Operator node, String indent) {
        String inner = indent + "  ";
        StringJoiner inputs =
                new StringJoiner(",\n" + inner, "[\n" + inner, "]").setEmptyValue("[]");
        node.inputs().forEach(input -> inputs.add(operator(input, inner)));
        StringJoiner json =
                new StringJoiner(", ", "{", "}")
                        .add(field("operator", text(node.operator())))
                        .add(field("detail", text(node.detail())))
                        .add(field("estimatedRows", number(node.estimatedRows())))
                        .add(field("estimatedCost", number(node.estimatedCost())));
        LoadReport.Actual actual = node.actual();
        if (actual != null) {
            json.add(field("rows", actual.rows()))
                    .add(field("bytes", actual.bytes()))
                    .add(field("cpuMillis", actual.cpuMillis()))
                    .add(field("spilledBytes", actual.spilledBytes()))
                    .add(field("enumerated", actual.enumerated()));
        }
        return json.add(field("inputs", inputs)).toString();
    }

    private static String hotKey(LoadReport.HotKey key) {
        return new StringJoiner(", ", "{", "}")
                .add(field("relation", text(key.relation())))
                .add(field("columns", texts(key.columns())))
                .add(
                        field(
                                "values",
                                key.isNull()
                                        ? Collections.nCopies(key.columns().size(), "null")
                                        : texts(key.values())))
                .add(field("rows", key.rows()))
                .add(field("share", number(key.share())))
                .add(field("handling", text(key.handling())))
                .toString();
    }

    /** An array with a line for each element. */
    private static StringJoiner lines() {
        return new StringJoiner(",\n    ", "[\n    ", "\n  ]").setEmptyValue("[]");
    }

    private static List<String> texts(List<String> values) {
        return values.stream().map(ReportJson::text).toList();
    }

    private static String field(String name, Object json) {
        return text(name) + ": " + json;
    }

    private static <V> String object(Map<String, V> values, Function<V, String> json) {
        StringJoiner object = new StringJoiner(", ", "{", "}");
        values.forEach((name, value) -> object.add(field(name, json.apply(value))));
        return object.toString();
    }

    private static String number(@Nullable Double value) {
        return value != null && Double.isFinite(value) ? Double.toString(value) : "null";
    }

    private static String text(String value) {
        StringBuilder json = new StringBuilder("\"");
        for (int i = 0; i < value.length(); i++) {
            char c = value.charAt(i);
            if (c == '"' || c == '\\') {
                json.append('\\').append(c);
            } else if (c < ' ') {
                json.append(String.format(Locale.ROOT, "\\u%04x", (int) c));
            } else {
                json.append(c);
            }
        }
        return json.append('"').toString();
    }
}
