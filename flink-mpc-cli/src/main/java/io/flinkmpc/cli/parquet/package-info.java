/** Parquet in and out, through Flink's file systems and without Hadoop or native libraries. */
package io.flinkmpc.cli.parquet;
