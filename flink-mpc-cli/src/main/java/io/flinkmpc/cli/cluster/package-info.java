/** Where a job runs: in this process, on a named cluster, or wherever Flink's client sends it. */
package io.flinkmpc.cli.cluster;
