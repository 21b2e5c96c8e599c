/** What the command finds out about its inputs before the job, so that the job need not. */
package io.flinkmpc.cli.profile;
