package io.flinkmpc;

import io.flinkmpc.LoadReport.HotKey;
import io.flinkmpc.LoadReport.Operator;
import io.flinkmpc.LoadReport.Round;
import io.flinkmpc.core.bounds.Bound;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Carries out {@link LoadReport#merge}. */
final class MergedReports {
    private MergedReports() {}

    static LoadReport of(List<LoadReport> reports) {
        int workers = reports.stream().mapToInt(LoadReport::workers).max().orElseThrow();
        List<Round> rounds = new ArrayList<>();
        List<Long> emitted = padded(List.of(), workers);
        Map<String, Double> bounds = new LinkedHashMap<>();
        Map<String, String> notes = new LinkedHashMap<>();
        StringJoiner reasons = new StringJoiner("; ");
        for (int join = 0; join < reports.size(); join++) {
            LoadReport report = reports.get(join);
            String prefix = "join " + (join + 1) + ": ";
            for (Round round : report.rounds()) {
                rounds.add(
                        new Round(
                                prefix + round.name(),
                                padded(round.received(), workers),
                                padded(round.bytes(), workers),
                                padded(round.statistics(), workers),
                                padded(round.cpuMillis(), workers)));
            }
            for (int worker = 0; worker < report.workers(); worker++) {
                emitted.set(worker, emitted.get(worker) + report.emitted().get(worker));
            }
            report.bounds().forEach((name, bound) -> bounds.merge(name, bound, Double::sum));
            notes.putAll(report.boundNotes());
            if (!report.reason().isEmpty()) {
                reasons.add(prefix + report.reason());
            }
        }
        reports.forEach(report -> bounds.keySet().retainAll(report.bounds().keySet()));
        bounds.keySet()
                .removeIf(
                        name ->
                                Bound.byKey(name)
                                        .filter(bound -> bound.kind() != Bound.Kind.LOAD)
                                        .isPresent());
        notes.keySet().retainAll(bounds.keySet());
        return new LoadReport(
                labels(reports, LoadReport::algorithm),
                labels(reports, LoadReport::queryClass),
                workers,
                reports.stream().mapToLong(LoadReport::in).sum(),
                reports.stream().mapToLong(LoadReport::out).sum(),
                rounds,
                emitted,
                bounds,
                reports.stream().mapToLong(LoadReport::jobMillis).max().orElseThrow(),
                reasons.toString(),
                Map.of(),
                notes,
                reports.stream().mapToLong(LoadReport::spilledBytes).sum(),
                Operator.named(
                        "joins", reports.stream().map(LoadReport::plan).toArray(Operator[]::new)),
                reports.stream()
                        .flatMap(report -> report.hotKeys().stream())
                        .sorted(Comparator.comparingLong(HotKey::rows).reversed())
                        .toList(),
                null,
                reports.stream()
                        .flatMap(
                                report ->
                                        report.joins().isEmpty()
                                                ? Stream.of(report)
                                                : report.joins().stream())
                        .toList());
    }

    private static String labels(List<LoadReport> reports, Function<LoadReport, String> label) {
        return reports.stream().map(label).distinct().collect(Collectors.joining("+"));
    }

    private static List<Long> padded(List<Long> values, int size) {
        List<Long> padded = new ArrayList<>(values);
        padded.addAll(Collections.nCopies(size - values.size(), 0L));
        return padded;
    }
}
