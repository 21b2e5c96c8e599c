/** The queries of the benchmark, their data and their expected answers. */
package io.flinkmpc.benchmarks.workloads;
