package io.flinkmpc.planner;

import io.flinkmpc.algorithms.Destination;
import io.flinkmpc.algorithms.HyperCube;
import io.flinkmpc.algorithms.Rebalancing;
import io.flinkmpc.algorithms.grid.Grid;
import io.flinkmpc.algorithms.grid.Survey;
import io.flinkmpc.planner.Verdict.Way;
import io.flinkmpc.rounds.Facts;
import io.flinkmpc.rounds.Worker;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;

/** What each candidate of a {@link Gate} would cost on the measured data, and the cheapest. */
final class Offers {
    /** How the report names a grid that counts its output and evens it out. */
    static final String COUNTED_GRID = "a grid whose crowded cells hand results over";

    /** Relations that wait for a later join stop at the earlier ones. */
    private static final double STOPS = 1.3;

    private final Survey survey;
    private final List<Estimate> believed;
    private final Gate.Candidates candidates;

    private record Offer(
            Verdict verdict, Method method, double bytes, double peak, String description) {}

    Offers(Survey survey, List<Estimate> believed, Gate.Candidates candidates) {
        this.survey = survey;
        this.believed = believed;
        this.candidates = candidates;
    }

    /** Tells the report the load that was expected of a candidate that had data. */
    static void predict(Worker worker, Method method, double load) {
        if (load > 0) {
            worker.facts().add(Facts.PREDICTED + method.label(), load);
        }
    }

    /** Chooses at worker 0, and tells the report. The HyperCube reads the survey's statistics. */
    Verdict choose(Worker worker, HyperCube cube) {
        if (Arrays.stream(survey.values().sizes(worker)).anyMatch(size -> size == 0)) {
            worker.facts().put(Facts.ALGORITHM, Method.HYPERCUBE.label());
            worker.facts()
                    .put(Facts.REASON, "a grid that gets no tuples, since a relation is empty");
            return Verdict.CHEAPEST_GRID;
        }
        Measurements measured = new Measurements(worker, survey, believed);
        Costs costs = Costs.of(measured.estimates(), worker.count());
        worker.facts().put(Facts.MEASURED, measured.describe());
        List<Offer> offers = offers(cube.grids(worker), measured, costs);
        double longCost =
                candidates
                        .longWay()
                        .map(way -> way.cost(worker, survey, measured, costs))
                        .orElse(Double.POSITIVE_INFINITY);
        boolean promised = candidates.promised() && candidates.longWay().isPresent();
        Optional<Offer> best =
                offers.stream()
                        .filter(
                                offer ->
                                        !promised
                                                || costs.admits(
                                                        offer.peak, measured.resultsAtLeast()))
                        .filter(offer -> offer.bytes <= longCost)
                        .min(Comparator.comparingDouble(Offer::bytes));
        best.ifPresent(
                chosen -> {
                    worker.facts().put(Facts.ALGORITHM, chosen.method.label());
                    worker.facts()
                            .put(
                                    Facts.REASON,
                                    String.format(
                                            Locale.ROOT,
                                            "%s, for about %,.0f bytes at the busiest worker",
                                            chosen.description,
                                            chosen.bytes));
                    Map<Method, Double> peaks = new EnumMap<>(Method.class);
                    offers.forEach(offer -> peaks.put(offer.method, offer.peak));
                    peaks.put(chosen.method, chosen.peak);
                    peaks.forEach((method, peak) -> predict(worker, method, peak));
                });
        return best.map(Offer::verdict).orElse(new Verdict(Way.LONG, 0));
    }

    private List<Offer> offers(List<Grid> grids, Measurements measured, Costs costs) {
        List<Offer> offers = new ArrayList<>();
        Predicate<Grid> fits =
                candidates.listed().isPresent()
                        ? measured::isEven
                        : grid -> candidates.gridFits().test(measured, grid);
        // A grid that copies a little more may avoid the dimension along which cells are crowded.
        for (int rank = 0; rank < (candidates.listed().isPresent() ? grids.size() : 1); rank++) {
            Grid grid = grids.get(rank);
            if (fits.test(grid)) {
                offers.add(
                        new Offer(
                                new Verdict(Way.GRID, rank),
                                Method.HYPERCUBE,
                                grid.bytes(),
                                grid.load(),
                                "a grid"));
                break;
            } else if (rank == 0 && candidates.listed().isPresent()) {
                offers.add(
                        new Offer(
                                new Verdict(Way.COUNTED_GRID, 0),
                                Method.HYPERCUBE,
                                Rebalancing.READS * grid.bytes(),
                                grid.load(),
                                COUNTED_GRID));
            }
        }
        candidates
                .binary()
                .ifPresent(
                        binary -> {
                            Destination destination = binary.destination();
                            PipelineCost cost =
                                    PipelineCost.of(
                                            binary.order(),
                                            measured.estimates(),
                                            destination.attributes(),
                                            !destination.groups(),
                                            costs);
                            offers.add(
                                    new Offer(
                                            new Verdict(Way.BINARY, 0),
                                            Method.BINARY,
                                            STOPS * costs.share()
                                                    + cost.intermediates()
                                                    + costs.stage(),
                                            cost.peak(),
                                            binary.order().describe(believed)));
                        });
        return offers;
    }
}
