/**
 * Delimited text as people save it. A sample settles a file's form, one parallel pass settles its
 * types and splits, and the job then parses each split straight into pages. FastCSV does all the
 * tokenizing.
 */
package io.flinkmpc.cli.text;
