/**
 * Jobs to copy from. Each generates its input, and prints its measured load beside the bounds.
 *
 * <pre>flink run -p 8 -c io.flinkmpc.examples.Line3Join flink-mpc-examples.jar [--output DIR]</pre>
 */
package io.flinkmpc.examples;
