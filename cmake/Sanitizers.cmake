# INITRC_SANITIZE builds everything with ASan and UBSan, and with the coverage that libFuzzer needs,
# so that one build serves the tests and the fuzzers. See docs/testing.md.

option(INITRC_SANITIZE "Build with ASan, UBSan and libFuzzer; needs clang" OFF)
if(NOT INITRC_SANITIZE)
  return()
endif()
if(NOT CMAKE_CXX_COMPILER_ID STREQUAL Clang)
  message(FATAL_ERROR "INITRC_SANITIZE needs clang, for libFuzzer. Use the preset 'sanitize'.")
endif()

# ASan reports what `null` and `object-size` would, and they make the build much slower.
# `vptr` needs a pipe for each check, and raises false alarms in tests that use up the descriptors.
set(sanitizers -fsanitize=address,undefined,fuzzer-no-link -fno-sanitize=null,object-size,vptr)
add_compile_options(${sanitizers} -fno-sanitize-recover=all -fno-omit-frame-pointer)
add_compile_definitions(_GLIBCXX_ASSERTIONS)
add_link_options(${sanitizers})

# Every program carries its options, as init and its services start with an empty environment.
add_library(rc_sanitizer_options OBJECT ${PROJECT_SOURCE_DIR}/tests/harness/sanitizer_options.c)
target_link_libraries(rc_options INTERFACE rc_sanitizer_options
  $<$<STREQUAL:$<TARGET_PROPERTY:TYPE>,EXECUTABLE>:$<TARGET_OBJECTS:rc_sanitizer_options>>)
