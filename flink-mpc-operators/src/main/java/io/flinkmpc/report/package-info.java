/** Load reports as one HTML page with inline SVG, which needs no script and no network. */
package io.flinkmpc.report;
