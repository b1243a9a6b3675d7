/* The files that are linked after this one, up to subject-end.ld, are the allocator. */
