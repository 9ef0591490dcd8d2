# The sysroot of a cross-build has no rapidcheck.
if(CMAKE_CROSSCOMPILING)
  return()
endif()

find_package(rapidcheck REQUIRED)

add_library(rc_fuzz_targets STATIC
  boots.cpp
  device_targets.cpp
  fixing.cpp
  input.cpp
  lint_targets.cpp
  protocol_targets.cpp
  script_targets.cpp
  target.cpp)
target_include_directories(rc_fuzz_targets PUBLIC ${PROJECT_SOURCE_DIR}/tests)
target_link_libraries(rc_fuzz_targets
  PUBLIC rc::lint rc::report rc::sim
  PRIVATE rc_options rc::cgroups rc::framework rc::storage rc::ueventd)

rc_test(fuzz
  SOURCES laws_test.cpp replay_test.cpp script_generator.cpp
  LINKS rc_fuzz_targets rapidcheck)

if(INITRC_SANITIZE)
  add_executable(fuzzer fuzzer.cpp mutator.cpp)
  target_link_libraries(fuzzer PRIVATE rc_options rc_fuzz_targets)
  target_link_options(fuzzer PRIVATE -fsanitize=fuzzer)
  set_target_properties(fuzzer PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)
endif()
