package io.flinkmpc.cli.input;

/** A split that lies within one file. */
public interface FileSplit extends TableSplit {
    /** The file. */
    DataFile source();
}
