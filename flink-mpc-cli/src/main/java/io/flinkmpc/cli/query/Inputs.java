package io.flinkmpc.cli.query;

import io.flinkmpc.cli.input.Demand;
import io.flinkmpc.cli.input.InputTable;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/** The relations that a query can use. */
public interface Inputs {
    /** Their names. */
    List<String> names();

    /** Finds the columns and splits of one. */
    InputTable inspect(String name, Demand demand, int workers) throws IOException;

    /**
     * Finds those of all that a query uses, in the order given.
     *
     * @param trial plans the query over stand-ins, to show which partitions need not be opened
     */
    default List<InputTable> inspect(
            Map<String, Demand> demands, int workers, Consumer<List<InputTable>> trial)
            throws IOException {
        List<InputTable> tables = new ArrayList<>();
        for (Map.Entry<String, Demand> demand : demands.entrySet()) {
            tables.add(inspect(demand.getKey(), demand.getValue(), workers));
        }
        return tables;
    }
}
