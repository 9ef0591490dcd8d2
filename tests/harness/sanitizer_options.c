// Linked into every program of the sanitized build.

// The default status, 1, would pass for findings or a failed boot. Poisoning by hand is off because
// LLVM's allocator does it in a header, and its uninstrumented archive never undoes it.
const char* __asan_default_options(void) {  // NOLINT(readability-identifier-naming)
  return "exitcode=99:allow_user_poisoning=0:detect_stack_use_after_return=1:"
         "check_initialization_order=1:strict_init_order=1";
}

const char* __ubsan_default_options(void) {  // NOLINT(readability-identifier-naming)
  return "exitcode=99:print_stacktrace=1";
}
