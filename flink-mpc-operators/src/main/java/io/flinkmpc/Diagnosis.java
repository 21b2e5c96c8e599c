package io.flinkmpc;

import io.flinkmpc.LoadReport.Actual;
import io.flinkmpc.LoadReport.HotKey;
import io.flinkmpc.LoadReport.Operator;
import io.flinkmpc.LoadReport.Round;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.ToLongFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Writes a report's {@linkplain LoadReport#summary summary}, from its figures alone. */
final class Diagnosis {
    /** Fewer rows than this take too little time to advise on. */
    private static final long MANY_ROWS = 1_000_000;

    /** A join has blown up if it goes through this many times its input. */
    private static final long GROWTH = 20;

    /** An estimate is wrong if it is off by this factor. */
    private static final double MISESTIMATE = 10;

    /** With processor time below this part of the run time, the job was busy with other things. */
    private static final double LITTLE_TIME = 0.25;

    private static final String ANALYZE =
            "ANALYZE TABLE ... COMPUTE STATISTICS FOR ALL COLUMNS (in the library, expectRows)";

    /** The start of an operator's detail that tells it from its like. */
    private static final Pattern KEY = Pattern.compile("(on|by) \\[[^]]*]");

    private final LoadReport report;
    private final List<Operator> measured;

    Diagnosis(LoadReport report) {
        this.report = report;
        this.measured = report.plan().withInputs().filter(node -> node.actual() != null).toList();
    }

    List<String> sentences() {
        if (report.rounds().isEmpty()) {
            return List.of(
                    "The job took %s.".formatted(Units.time(report.jobMillis())),
                    "Flink ran the whole query, so nothing more was measured.");
        }
        Optional<String> skew = skew();
        List<String> sentences = new ArrayList<>(List.of(time(), balance(skew)));
        List<String> remedies =
                Stream.of(spill(), growth(), planning(skew.isPresent()))
                        .flatMap(Optional::stream)
                        .toList();
        if (!remedies.isEmpty()) {
            String all = String.join("; also, ", remedies);
            sentences.add(Character.toUpperCase(all.charAt(0)) + all.substring(1) + ".");
        }
        return sentences;
    }

    private String time() {
        String took = "The job took " + Units.time(report.jobMillis());
        long total = measured.stream().mapToLong(node -> actual(node).cpuMillis()).sum();
        if (total == 0) {
            return took + ".";
        }
        Operator slowest = most(Actual::cpuMillis).orElseThrow();
        String part = Units.percent((double) actual(slowest).cpuMillis() / (double) total);
        return total < LITTLE_TIME * (double) report.jobMillis()
                ? "%s, mostly in starting tasks, waiting or Flink's own operators: flink-mpc used %s of processor time, %s of it for %s."
                        .formatted(took, Units.time(total), part, name(slowest))
                : "%s, and flink-mpc used %s of processor time, %s of it for %s."
                        .formatted(took, Units.time(total), part, name(slowest));
    }

    /** The worst imbalance in tuples received, or else in results, or else in time. */
    private Optional<String> skew() {
        Imbalance results = Imbalance.ofResults(report);
        return skewedRound(Imbalance::ofTuples, "received %s times the mean")
                .or(
                        () ->
                                Optional.of(results)
                                        .filter(Imbalance::isSkewed)
                                        .map(
                                                rows ->
                                                        "one worker gave %s times the mean of the result rows"
                                                                .formatted(
                                                                        Units.decimal(
                                                                                rows.ratio()))))
                .or(() -> skewedRound(Imbalance::ofTime, "took %s times the mean time"));
    }

    private Optional<String> skewedRound(Function<Round, Imbalance> measure, String pattern) {
        return report.rounds().stream()
                .filter(round -> measure.apply(round).isSkewed())
                .max(Comparator.comparingLong(round -> measure.apply(round).most()))
                .map(
                        worst ->
                                "in the round \"%s\", one worker %s"
                                        .formatted(
                                                worst.name(),
                                                pattern.formatted(
                                                        Units.decimal(
                                                                measure.apply(worst).ratio()))));
    }

    private String balance(Optional<String> skew) {
        Optional<String> key =
                report.hotKeys().stream()
                        .filter(hot -> !hot.handling().equals(HotKeys.DROPPED))
                        .min(
                                Comparator.comparing(
                                        hot -> !hot.handling().equals(HotKeys.AT_ONE_WORKER)))
                        .map(Diagnosis::describe);
        if (skew.isPresent()) {
            return "There was skew: "
                    + skew.get()
                    + key.map(hot -> ", and " + hot).orElse("")
                    + ".";
        }
        String rest = report.hotKeys().isEmpty() ? ", and no key was hot" : "";
        return "No worker was overloaded" + key.map(hot -> ", although " + hot).orElse(rest) + ".";
    }

    private static String describe(HotKey key) {
        return "%s of the rows of %s have %s (%s)"
                .formatted(
                        Units.percent(key.share()),
                        key.relation(),
                        key.isNull() ? "NULL as their key" : "the same key",
                        String.join(", ", key.columns()));
    }

    private Optional<String> spill() {
        return Optional.of(report.spilledBytes())
                .filter(bytes -> bytes > 0)
                .map(
                        bytes ->
                                "%s went to disk for lack of memory, so give the job more (--memory, or taskmanager.memory.managed.size)"
                                        .formatted(Units.bytes(bytes)));
    }

    /** Of a join that lists or tests far more rows than it reads. */
    private Optional<String> growth() {
        long many = Math.max(MANY_ROWS, GROWTH * report.in());
        Optional<String> lists =
                most(Actual::rows)
                        .filter(node -> actual(node).rows() >= many)
                        .map(
                                node ->
                                        "%s had to list %s rows"
                                                .formatted(
                                                        name(node),
                                                        Units.roughly(actual(node).rows())));
        Optional<String> tests =
                most(Actual::enumerated)
                        .filter(node -> actual(node).enumerated() >= many)
                        .map(
                                node ->
                                        "%s had to go through %s combinations of rows"
                                                .formatted(
                                                        name(node),
                                                        Units.roughly(actual(node).enumerated())));
        String suspect =
                report.hotKeys().stream().allMatch(HotKey::isNull)
                        ? "that no join key is missing"
                        : "whether the rows of the hot keys should join at all";
        return lists.or(() -> tests)
                .map(
                        work ->
                                "%s from an input of %s, so check %s, and filter or aggregate earlier if you can"
                                        .formatted(work, Units.roughly(report.in()), suspect));
    }

    private Optional<String> planning(boolean skewed) {
        boolean forced =
                report.reason().isEmpty() && (report.rule() != null || !report.joins().isEmpty());
        if (forced) {
            return Optional.of("the algorithm was forced, so try auto").filter(unused -> skewed);
        }
        return measured.stream()
                .filter(
                        node ->
                                node.operator().equals("scan")
                                        && (skewed || report.in() >= MANY_ROWS)
                                        && report.workers() > 1)
                .flatMap(scan -> misjudged(scan).stream())
                .findFirst()
                .map(fault -> fault + ", so try " + ANALYZE);
    }

    private Optional<String> misjudged(Operator scan) {
        Double estimate = scan.estimatedRows();
        long rows = actual(scan).rows();
        if (estimate == null) {
            return Optional.of("the planner did not know the size of " + scan.detail());
        }
        double larger = Math.max(estimate, (double) rows);
        return larger >= MANY_ROWS && larger >= MISESTIMATE * Math.min(estimate, (double) rows)
                ? Optional.of(
                        "the planner expected %s rows of %s and got %s"
                                .formatted(
                                        Units.roughly(Math.round(estimate)),
                                        scan.detail(),
                                        Units.roughly(rows)))
                : Optional.empty();
    }

    /** Of equals, the lowest in the plan: those above it only pass its rows on. */
    private Optional<Operator> most(ToLongFunction<Actual> figure) {
        return measured.stream()
                .reduce(
                        (upper, lower) ->
                                figure.applyAsLong(actual(lower))
                                                >= figure.applyAsLong(actual(upper))
                                        ? lower
                                        : upper);
    }

    /** Among several joins, with the number of its own. */
    @SuppressWarnings("ReferenceEquality")
    private String name(Operator node) {
        for (int join = 0; join < report.joins().size(); join++) {
            if (report.joins().get(join).plan().withInputs().anyMatch(own -> own == node)) {
                return activity(node) + " in join " + (join + 1);
            }
        }
        return activity(node);
    }

    private static String activity(Operator node) {
        if (node.operator().equals("scan")) {
            return "reading " + node.detail();
        } else if (node.operator().equals("adaptive")) {
            return "measuring the input and choosing a plan";
        }
        Matcher key = KEY.matcher(node.detail());
        String name =
                node.operator().matches(".*(join|aggregate)")
                        ? "the " + node.operator()
                        : "the operator " + node.operator();
        return key.lookingAt() ? name + " " + key.group() : name;
    }

    private static Actual actual(Operator node) {
        return Objects.requireNonNull(node.actual());
    }
}
