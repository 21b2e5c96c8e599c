package io.flinkmpc.cli.input;

/** A split that lies within one file. */
public interface FileSplit extends Split {
    /** The file. */
    DataFile source();
}
