package io.flinkmpc.cli.input;

import java.io.IOException;
import java.util.List;
import java.util.function.Predicate;

/** Inspects the files of one input, which are all of one format. */
public interface TableReader {
    /**
     * The columns, from a look at a few files. The types that a whole pass finds may differ.
     *
     * @param types the value of {@code --types}
     */
    List<TableColumn> sketch(String types, Demand demand) throws IOException;

    /**
     * The table of some of the files, whose splits are {@link FileSplit}s.
     *
     * @param types the value of {@code --types}
     */
    InputTable inspect(Predicate<DataFile> wanted, String types, Demand demand, int workers)
            throws IOException;
}
