/**
 * A faster reader for tables of Flink's {@code filesystem} connector with the {@code csv} format.
 * It takes only the lines whose meaning is beyond doubt, and leaves the rest of a file to Flink's
 * reader, so that rows and errors are Flink's.
 */
package io.flinkmpc.sql.csv;
