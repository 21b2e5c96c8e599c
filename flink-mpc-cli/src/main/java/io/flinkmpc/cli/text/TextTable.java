package io.flinkmpc.cli.text;

import io.flinkmpc.cli.input.DataFile;
import io.flinkmpc.cli.input.Demand;
import io.flinkmpc.cli.input.InputTable;
import io.flinkmpc.cli.input.TableColumn;
import io.flinkmpc.cli.input.TableReader;
import io.flinkmpc.core.query.QueryException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/** The files of delimited text that make one input. Those that a query skips stay unchecked. */
public record TextTable(List<DataFile> files, TextOptions options) implements TableReader {
    /** Any one file may be broken and skipped, so the first, a middle and the last are asked. */
    @Override
    public List<TableColumn> sketch(String types, Demand demand) throws IOException {
        List<DataFile> filled = files.stream().filter(file -> file.length() > 0).toList();
        List<DataFile> candidates = filled.isEmpty() ? files : filled;
        int count = candidates.size();
        List<List<TableColumn>> sketches = new ArrayList<>();
        List<QueryException> refusals = new ArrayList<>();
        for (int index : IntStream.of(0, count / 2, count - 1).distinct().toArray()) {
            try {
                sketches.add(
                        TextInput.sketch(
                                candidates.get(index), options.with("types", types), demand));
            } catch (QueryException e) {
                refusals.add(e);
            }
        }
        return sketches.stream()
                .max(Comparator.comparingInt(List::size))
                .orElseThrow(() -> refusals.get(0));
    }

    @Override
    public InputTable inspect(Predicate<DataFile> wanted, String types, Demand demand, int workers)
            throws IOException {
        List<DataFile> read = files.stream().filter(wanted).toList();
        if (read.isEmpty()) {
            return new InputTable(
                    options.input(), sketch(types, demand), List.of(), 0, List.of("text"));
        }
        return TextInput.inspect(read, options.with("types", types), demand, workers);
    }
}
