/* The sanitizers' settings. The command clears the variables that would override them. */

const char *__asan_default_options(void)
{
    /* Each input's memory is taken back by the harness, and `free` in a user's heap is not ours. */
    return "detect_leaks=0:allocator_may_return_null=1:handle_abort=0:abort_on_error=1:"
           "quarantine_size_mb=16:malloc_context_size=0:print_legend=0:color=never:"
           "detect_odr_violation=0:alloc_dealloc_mismatch=0:new_delete_type_mismatch=0";
}

const char *__ubsan_default_options(void)
{
    return "print_stacktrace=1:halt_on_error=1:color=never";
}
