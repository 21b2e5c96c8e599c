/**
 * Joins for the DataSet API of Flink 1.20, through the same rounds as for streams. Flink 2 has no
 * such API, and no other package refers to it.
 */
package io.flinkmpc.dataset;
