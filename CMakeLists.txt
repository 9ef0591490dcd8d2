cmake_minimum_required(VERSION 3.25)
project(initrc VERSION 0.1.0 DESCRIPTION "A toolchain for Android's init language" LANGUAGES C CXX)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)

option(INITRC_WERROR "Treat warnings in our own code as errors" ON)
option(INITRC_TESTS "Build the tests" ON)

list(APPEND CMAKE_MODULE_PATH ${PROJECT_SOURCE_DIR}/cmake)
include(Dependencies)
include(HeaderFixes)
include(Targets)
include(Sanitizers)

add_subdirectory(lib)
add_subdirectory(tools)
add_subdirectory(examples)
add_subdirectory(testdata/framework)
add_subdirectory(bench/zygote)

if(INITRC_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
