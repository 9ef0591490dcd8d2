add_library(rc_harness STATIC guest.cpp main.cpp process.cpp sandbox.cpp scratch.cpp trace.cpp)
target_include_directories(rc_harness PUBLIC ${PROJECT_SOURCE_DIR}/tests)
target_link_libraries(rc_harness PUBLIC doctest::doctest rc::support PRIVATE rc_options dep::llvm)
target_compile_definitions(rc_harness
  PUBLIC DOCTEST_CONFIG_SUPER_FAST_ASSERTS DOCTEST_CONFIG_USE_STD_HEADERS
  PRIVATE RC_SOURCE_DIR="${PROJECT_SOURCE_DIR}" RC_BUILD_DIR="${RC_TESTED_DIR}")
# doctest's implementation is compiled only where its header is first included.
set_source_files_properties(main.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
