# How our own libraries, tools and tests are declared.

add_library(rc_options INTERFACE)
target_compile_options(rc_options INTERFACE
  -Wall -Wextra -Wshadow -Wconversion -Wno-sign-conversion -Wnon-virtual-dtor
  -Wno-missing-field-initializers -ffunction-sections -fdata-sections
  $<$<BOOL:${INITRC_WERROR}>:-Werror>)
target_compile_definitions(rc_options INTERFACE RC_VERSION="${PROJECT_VERSION}")
target_link_options(rc_options INTERFACE -Wl,--gc-sections)

# rc_library(NAME SOURCES ... [COLD ...] [USES folder...] [LINKS target...]) declares lib/NAME as
# rc::NAME. COLD sources are compiled for size. USES names the other folders whose headers it may
# include; the `layering` test holds it to that.
function(rc_library name)
  cmake_parse_arguments(arg "" "" "SOURCES;COLD;USES;LINKS" ${ARGN})
  add_library(rc_${name} STATIC ${arg_SOURCES})
  add_library(rc::${name} ALIAS rc_${name})
  target_include_directories(rc_${name} PUBLIC ${PROJECT_SOURCE_DIR}/lib)
  foreach(used IN LISTS arg_USES)
    if(NOT TARGET rc::${used})
      message(FATAL_ERROR "lib/${name} uses lib/${used}, which is above it in lib/CMakeLists.txt")
    endif()
    target_link_libraries(rc_${name} PUBLIC rc::${used})
  endforeach()
  target_link_libraries(rc_${name} PRIVATE rc_options ${arg_LINKS})
  if(arg_COLD)
    # A source with options of its own could not share a unit.
    add_library(rc_${name}_cold OBJECT ${arg_COLD})
    target_include_directories(rc_${name}_cold PRIVATE $<TARGET_PROPERTY:rc_${name},INCLUDE_DIRECTORIES>)
    target_link_libraries(rc_${name}_cold PRIVATE rc_options tl::expected ${arg_LINKS})
    rc_prefer_size(rc_${name}_cold)
    target_sources(rc_${name} PRIVATE $<TARGET_OBJECTS:rc_${name}_cold>)
  endif()
  list(JOIN arg_USES "," uses)
  set_property(GLOBAL APPEND PROPERTY RC_LAYERS "${name}:${uses}")
endfunction()

# rc_prefer_size(TARGET...) halves the code of what is in rcexec and on no hot path.
function(rc_prefer_size)
  foreach(target IN LISTS ARGN)
    target_compile_options(${target} PRIVATE $<$<CONFIG:Release>:-Os>)
  endforeach()
endfunction()

# rc_tool(NAME SOURCES ... LINKS ...) declares build/bin/NAME.
function(rc_tool name)
  cmake_parse_arguments(arg "" "" "SOURCES;LINKS" ${ARGN})
  add_executable(${name} ${arg_SOURCES})
  target_link_libraries(${name} PRIVATE rc_options ${arg_LINKS})
endfunction()

# rc_test(NAME SOURCES ... [LINKS ...] [RUNS target...]) declares a doctest program, each of whose
# cases is a CTest test. RUNS names the programs that it starts.
function(rc_test name)
  cmake_parse_arguments(arg "" "" "SOURCES;LINKS;RUNS" ${ARGN})
  add_executable(${name}_test ${arg_SOURCES})
  target_link_libraries(${name}_test PRIVATE rc_options rc_harness ${arg_LINKS})
  set_target_properties(${name}_test PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)
  if(arg_RUNS)
    add_dependencies(${name}_test ${arg_RUNS})
  endif()
  doctest_discover_tests(${name}_test TEST_PREFIX ${name}.
    PROPERTIES SKIP_RETURN_CODE 77 TIMEOUT 600)
endfunction()
