# Third-party libraries as imported targets. All are static: rcexec must be, and the other tools
# start many times faster without the shared libLLVM.

# Sets `result` to a file under `root`, or in the usual places if that is empty. It is not cached, so
# that a build folder follows a change of LLVM_ROOT or ANTLR4_ROOT.
function(find_part result kind file root package)
  set(places PATH_SUFFIXES ${ARGN})
  if(root)
    list(APPEND places HINTS ${root} NO_DEFAULT_PATH)
    set(advice "It is not under ${root}.")
  else()
    set(advice "On Debian it is in ${package}; scripts/build installs everything needed.")
  endif()
  cmake_language(CALL find_${kind} found_part ${file} ${places} NO_CACHE)
  if(NOT found_part)
    message(FATAL_ERROR "${file} is missing. ${advice}")
  endif()
  set(${result} ${found_part} PARENT_SCOPE)
endfunction()

function(import_static_library target)
  cmake_parse_arguments(arg "" "ARCHIVE;HEADER;PACKAGE;ROOT" "NEEDS" ${ARGN})
  find_part(archive library lib${arg_ARCHIVE}.a "${arg_ROOT}" ${arg_PACKAGE} lib lib64)
  find_part(headers path ${arg_HEADER} "${arg_ROOT}" ${arg_PACKAGE}
    include ${arg_ARCHIVE} include/${arg_ARCHIVE})
  add_library(${target} STATIC IMPORTED)
  set_target_properties(${target} PROPERTIES
    IMPORTED_LOCATION ${archive}
    INTERFACE_INCLUDE_DIRECTORIES ${headers}
    INTERFACE_LINK_LIBRARIES "${arg_NEEDS}")
  string(MAKE_C_IDENTIFIER ${target} id)
  set(${id}_HEADERS ${headers} PARENT_SCOPE)
endfunction()

find_package(Threads REQUIRED)
find_package(tl-expected REQUIRED)

include(Antlr)
include(Llvm)

import_static_library(dep::cap ARCHIVE cap HEADER sys/capability.h PACKAGE libcap-dev)
import_static_library(dep::re2 ARCHIVE re2 HEADER re2/re2.h PACKAGE libre2-dev
  NEEDS Threads::Threads)

# Since 2023 RE2 needs Abseil, whose own CMake files name the shared libraries. The linker takes
# what it needs from the archives.
file(STRINGS ${dep__re2_HEADERS}/re2/re2.h uses_abseil REGEX "^#include .absl/")
if(uses_abseil)
  find_part(abseil_base library libabsl_base.a "" libabsl-dev)
  cmake_path(GET abseil_base PARENT_PATH abseil_folder)
  file(GLOB abseil ${abseil_folder}/libabsl_*.a)
  list(JOIN abseil "," abseil)
  target_link_libraries(dep::re2 INTERFACE "$<LINK_GROUP:RESCAN,${abseil}>")
endif()

# Only headers. On Debian they are in libprotozero-dev.
find_path(PROTOZERO_HEADERS protozero/pbf_reader.hpp REQUIRED)
add_library(dep::protozero INTERFACE IMPORTED)
target_include_directories(dep::protozero INTERFACE ${PROTOZERO_HEADERS})

import_static_library(dep::pcre2 ARCHIVE pcre2-8 HEADER pcre2.h PACKAGE libpcre2-dev)
import_static_library(dep::selinux ARCHIVE selinux HEADER selinux/selinux.h PACKAGE libselinux1-dev
  NEEDS dep::pcre2)
