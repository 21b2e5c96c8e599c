/** Flink SQL scripts: their statements, settings and jars, on one table environment. */
package io.flinkmpc.cli.script;
