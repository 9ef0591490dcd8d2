cmake_minimum_required(VERSION 3.25)
project(initrc VERSION 0.1.0 DESCRIPTION "A toolchain for Android's init language" LANGUAGES C CXX)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)

# Other compilers have warnings of their own, which should stop nobody from installing.
set(is_gcc_12 OFF)
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_CXX_COMPILER_VERSION MATCHES "^12\\.")
  set(is_gcc_12 ON)
endif()
option(INITRC_WERROR "Treat warnings in our own code as errors" ${is_gcc_12})
option(INITRC_TESTS "Build the tests" ON)

# Reading headers is most of the work of compiling one of our files, so a target's sources are compiled
# together. scripts/tidy sees that each still compiles alone.
option(CMAKE_UNITY_BUILD "Compile several sources as one unit" ON)
set(CMAKE_UNITY_BUILD_BATCH_SIZE 16)

list(APPEND CMAKE_MODULE_PATH ${PROJECT_SOURCE_DIR}/cmake)
include(Dependencies)
include(HeaderFixes)
include(Targets)
include(Sanitizers)

add_subdirectory(lib)
add_subdirectory(tools)
add_subdirectory(packaging)
add_subdirectory(examples)
add_subdirectory(testdata/framework)
add_subdirectory(bench)

if(INITRC_TESTS)
  enable_testing()
  add_subdirectory(tests)
  add_subdirectory(tests/install)
endif()
