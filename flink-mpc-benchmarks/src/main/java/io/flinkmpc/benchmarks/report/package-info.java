/** Turns kept results into the tables and charts of the manual. */
package io.flinkmpc.benchmarks.report;
