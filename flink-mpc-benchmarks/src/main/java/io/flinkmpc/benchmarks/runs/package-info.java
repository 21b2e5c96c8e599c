/** Starts each engine in a process of its own, measures it and keeps the results. */
package io.flinkmpc.benchmarks.runs;
