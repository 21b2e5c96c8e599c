package io.flinkmpc.cli.input;

import io.flinkmpc.spi.ColumnType;
import io.flinkmpc.spi.TupleSink;
import java.io.IOException;
import java.io.Serializable;
import java.util.List;

/** Some whole rows of an input, which one task reads. */
public interface TableSplit extends Serializable {
    /** The most columns that an input may have. */
    int MAX_COLUMNS = 10_000;

    /**
     * Sends the columns that the sink needs, as their own types or as STRING. The types may list
     * the input's n columns twice, and then column n + i is column i again.
     */
    void read(List<ColumnType> types, TupleSink sink) throws IOException;
}
