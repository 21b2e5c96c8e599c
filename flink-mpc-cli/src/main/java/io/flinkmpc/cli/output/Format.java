package io.flinkmpc.cli.output;

import io.flinkmpc.cli.input.TableColumn;
import java.io.IOException;
import java.io.OutputStream;
import java.io.Serializable;
import java.util.List;

/** A file format for results. */
public interface Format extends Serializable {
    /** The ending of a part's name, with its point. */
    String extension();

    /** Starts a file, which is complete after the writer's {@code finish}. */
    RowWriter open(List<TableColumn> columns, OutputStream file) throws IOException;
}
