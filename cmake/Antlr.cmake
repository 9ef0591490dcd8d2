# ANTLR's runtime as dep::antlr, and as ANTLR4_COMMAND a generator whose parsers it can run.
# Distributions package the two apart, and some ship a pair that does not match.

set(ANTLR4_ROOT "" CACHE PATH "Where the lib/ and include/ of ANTLR's C++ runtime are")
find_program(ANTLR4_GENERATOR antlr4 DOC "ANTLR's generator: a program, or a complete .jar")

import_static_library(dep::antlr ARCHIVE antlr4-runtime HEADER antlr4-runtime.h
  PACKAGE libantlr4-runtime-dev ROOT "${ANTLR4_ROOT}" NEEDS Threads::Threads)

# Sets `result` to the runtime's version, spelt as in the name of its generator's .jar.
function(antlr_runtime_version result)
  set(version 4.9) # The last whose headers do not say.
  if(EXISTS ${dep__antlr_HEADERS}/Version.h)
    file(STRINGS ${dep__antlr_HEADERS}/Version.h lines REGEX "^#define ANTLRCPP_VERSION_.* [0-9]+$")
    string(REGEX MATCHALL "[0-9]+" numbers "${lines}")
    list(JOIN numbers . version)
    string(REGEX REPLACE "^4\\.10\\.0$" 4.10 version ${version})
  endif()
  set(${result} ${version} PARENT_SCOPE)
endfunction()

# Up to 4.9 one format of parser tables lasted many releases. Since then each needs its own.
function(antlr_series result version)
  string(REGEX MATCH "^[0-9]+\\.[0-9]+" series ${version})
  if(series VERSION_GREATER_EQUAL 4.7 AND series VERSION_LESS 4.9)
    set(series 4.9)
  endif()
  set(${result} ${series} PARENT_SCOPE)
endfunction()

function(refuse_antlr_generator reason)
  set(jar antlr-${antlr_runtime}-complete.jar)
  message(FATAL_ERROR "${reason}\n"
    "The runtime in ${dep__antlr_HEADERS} is ANTLR ${antlr_runtime}. For its generator, run:\n"
    "  curl -O https://www.antlr.org/download/${jar}\n"
    "  cmake -S \"${PROJECT_SOURCE_DIR}\" -B \"${PROJECT_BINARY_DIR}\" "
    "-DANTLR4_GENERATOR=\"$PWD/${jar}\"\n"
    "For another runtime, pass -DANTLR4_ROOT=FOLDER, which has lib/libantlr4-runtime.a and "
    "include/antlr4-runtime.")
endfunction()

antlr_runtime_version(antlr_runtime)
if(NOT ANTLR4_GENERATOR)
  refuse_antlr_generator("ANTLR's generator is missing. On Debian it is in antlr4.")
endif()

set(ANTLR4_COMMAND ${ANTLR4_GENERATOR})
if(ANTLR4_GENERATOR MATCHES "\\.jar$")
  find_program(JAVA java REQUIRED)
  list(PREPEND ANTLR4_COMMAND ${JAVA} -jar)
endif()
execute_process(COMMAND ${ANTLR4_COMMAND}
  OUTPUT_VARIABLE antlr_usage ERROR_VARIABLE antlr_usage RESULT_VARIABLE antlr_status)
if(NOT antlr_usage MATCHES "Generator +Version ([0-9]+\\.[0-9.]+)")
  refuse_antlr_generator(
    "${ANTLR4_GENERATOR} does not run as ANTLR's generator (${antlr_status}). ${antlr_usage}")
endif()
set(antlr_generator ${CMAKE_MATCH_1})

antlr_series(generator_series ${antlr_generator})
antlr_series(runtime_series ${antlr_runtime})
if(NOT generator_series STREQUAL runtime_series)
  refuse_antlr_generator(
    "${ANTLR4_GENERATOR} is ANTLR ${antlr_generator}, which does not match the runtime.")
endif()
message(STATUS "ANTLR: generator ${antlr_generator}, runtime ${antlr_runtime}")

if(antlr_runtime VERSION_LESS 4.10)
  import_static_library(dep::uuid ARCHIVE uuid HEADER uuid/uuid.h PACKAGE uuid-dev)
  target_link_libraries(dep::antlr INTERFACE dep::uuid)
endif()
