package io.flinkmpc.cli.query;

import io.flinkmpc.cli.input.Demand;
import io.flinkmpc.cli.input.InputTable;
import java.io.IOException;
import java.util.List;

/** The relations that a query can use. */
public interface Inputs {
    /** Their names. */
    List<String> names();

    /** Finds the columns and splits of one. */
    InputTable inspect(String name, Demand demand, int workers) throws IOException;
}
