/* See subject-start.ld. */
