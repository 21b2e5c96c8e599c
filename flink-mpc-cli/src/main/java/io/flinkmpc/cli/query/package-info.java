/** Turns a rule or SQL, with the files that it names, into a Flink job. */
package io.flinkmpc.cli.query;
