package io.flinkmpc.algorithms.placement;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.flink.annotation.Internal;

/**
 * Packs items into a fixed number of bins so that both input and output come out even. The largest
 * item goes first, to the bin that has least of what the item brings.
 */
@Internal
public final class Packing {
    /**
     * Something to place.
     *
     * @param pieces how many different bins it takes; input and output are those of each piece
     */
    public record Item(double input, double output, int pieces) {}

    /** A packing of finer items has to gain this much to be worth their extra copies. */
    public static final double CLEAR_GAIN = 0.97;

    private static final double EVEN_ENOUGH = 1.2;

    /** So steep that even output all but decides: a tenth more imbalance doubles the cost. */
    private static final int IMBALANCE_EXPONENT = 8;

    private final int[][] binsOfItem;
    private final double[] inputs;
    private final double[] outputs;

    public Packing(List<Item> items, int bins) {
        this(items, new double[bins], new double[bins]);
    }

    /** Packs into bins that already hold some input and output. */
    public Packing(List<Item> items, double[] heldInputs, double[] heldOutputs) {
        binsOfItem = new int[items.size()][];
        inputs = heldInputs.clone();
        outputs = heldOutputs.clone();
        double perInput =
                inverse(
                        Arrays.stream(inputs).sum()
                                + items.stream()
                                        .mapToDouble(item -> item.input * item.pieces)
                                        .sum());
        double perOutput =
                inverse(
                        Arrays.stream(outputs).sum()
                                + items.stream()
                                        .mapToDouble(item -> item.output * item.pieces)
                                        .sum());
        List<Integer> order = new ArrayList<>(IntStream.range(0, items.size()).boxed().toList());
        order.sort(
                Comparator.comparingDouble(
                        index ->
                                -Math.max(
                                        items.get(index).input * perInput,
                                        items.get(index).output * perOutput)));
        for (int index : order) {
            Item item = items.get(index);
            double inputPrice = item.input * perInput * perInput;
            double outputPrice = item.output * perOutput * perOutput;
            binsOfItem[index] = cheapest(inputPrice, outputPrice, item.pieces);
            for (int bin : binsOfItem[index]) {
                inputs[bin] += item.input;
                outputs[bin] += item.output;
            }
        }
    }

    /** The bins of an item's pieces. */
    public int[] binsOf(int item) {
        return binsOfItem[item];
    }

    public double input(int bin) {
        return inputs[bin];
    }

    public double output(int bin) {
        return outputs[bin];
    }

    public double largestInput() {
        return Arrays.stream(inputs).max().orElse(0);
    }

    /** The largest output of a bin over the mean; 1 where there is no output. */
    public double imbalance() {
        double largest = Arrays.stream(outputs).max().orElse(0);
        return Math.max(1, largest * outputs.length * inverse(Arrays.stream(outputs).sum()));
    }

    /** The largest input, with a penalty for uneven output. */
    public double cost() {
        return largestInput()
                * StrictMath.pow(Math.max(1, imbalance() / EVEN_ENOUGH), IMBALANCE_EXPONENT);
    }

    /** The bins that cost least; of equal ones, the first. */
    private int[] cheapest(double inputPrice, double outputPrice, int count) {
        IntToDoubleFunction cost = bin -> inputs[bin] * inputPrice + outputs[bin] * outputPrice;
        if (count > 1) {
            return IntStream.range(0, inputs.length)
                    .boxed()
                    .sorted(Comparator.comparingDouble(cost::applyAsDouble))
                    .limit(count)
                    .mapToInt(Integer::intValue)
                    .toArray();
        }
        int best = 0;
        double least = cost.applyAsDouble(0);
        for (int bin = 1; bin < inputs.length; bin++) {
            if (cost.applyAsDouble(bin) < least) {
                best = bin;
                least = cost.applyAsDouble(bin);
            }
        }
        return new int[] {best};
    }

    private static double inverse(double total) {
        return total > 0 ? 1 / total : 0;
    }
}
