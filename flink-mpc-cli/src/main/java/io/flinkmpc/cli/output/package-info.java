/** Where result rows go: standard output, files that appear only on success, or nowhere. */
package io.flinkmpc.cli.output;
