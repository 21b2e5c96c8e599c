/** Files as tables, whatever their format: what is known of them, and how a job reads them. */
package io.flinkmpc.cli.input;
