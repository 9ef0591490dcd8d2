# Third-party libraries as imported targets. All are static: rcexec must be, and the other tools
# start many times faster without the shared libLLVM.

function(import_static_library target)
  cmake_parse_arguments(arg "" "ARCHIVE;HEADER;PACKAGE" "HINTS;NEEDS" ${ARGN})
  string(MAKE_C_IDENTIFIER ${target} id)
  find_library(${id}_ARCHIVE lib${arg_ARCHIVE}.a HINTS ${arg_HINTS} PATH_SUFFIXES lib)
  find_path(${id}_HEADERS ${arg_HEADER} HINTS ${arg_HINTS} PATH_SUFFIXES include ${arg_ARCHIVE})
  if(NOT ${id}_ARCHIVE OR NOT ${id}_HEADERS)
    message(FATAL_ERROR "lib${arg_ARCHIVE}.a or ${arg_HEADER} is missing. On Debian it is in "
                        "${arg_PACKAGE}; scripts/build installs everything needed.")
  endif()
  add_library(${target} STATIC IMPORTED)
  set_target_properties(${target} PROPERTIES
    IMPORTED_LOCATION ${${id}_ARCHIVE}
    INTERFACE_INCLUDE_DIRECTORIES ${${id}_HEADERS}
    INTERFACE_LINK_LIBRARIES "${arg_NEEDS}")
endfunction()

set(LLVM_ROOT /usr/lib/llvm-14 CACHE PATH "Where LLVM's lib/ and include/ are")

find_package(Threads REQUIRED)
find_package(tl-expected REQUIRED)

import_static_library(dep::z ARCHIVE z HEADER zlib.h PACKAGE zlib1g-dev)
import_static_library(dep::tinfo ARCHIVE tinfo HEADER term.h PACKAGE libncurses-dev)
import_static_library(dep::uuid ARCHIVE uuid HEADER uuid/uuid.h PACKAGE uuid-dev)
import_static_library(dep::cap ARCHIVE cap HEADER sys/capability.h PACKAGE libcap-dev)
import_static_library(dep::re2 ARCHIVE re2 HEADER re2/re2.h PACKAGE libre2-dev
  NEEDS Threads::Threads)
import_static_library(dep::llvm_demangle ARCHIVE LLVMDemangle HEADER llvm/Demangle/Demangle.h
  PACKAGE llvm-14-dev HINTS ${LLVM_ROOT})
import_static_library(dep::llvm ARCHIVE LLVMSupport HEADER llvm/Support/JSON.h
  PACKAGE llvm-14-dev HINTS ${LLVM_ROOT} NEEDS dep::llvm_demangle dep::tinfo dep::z Threads::Threads)
import_static_library(dep::antlr ARCHIVE antlr4-runtime HEADER antlr4-runtime.h
  PACKAGE libantlr4-runtime-dev NEEDS dep::uuid Threads::Threads)

# Only headers. On Debian they are in libprotozero-dev.
find_path(PROTOZERO_HEADERS protozero/pbf_reader.hpp REQUIRED)
add_library(dep::protozero INTERFACE IMPORTED)
target_include_directories(dep::protozero INTERFACE ${PROTOZERO_HEADERS})

import_static_library(dep::pcre2 ARCHIVE pcre2-8 HEADER pcre2.h PACKAGE libpcre2-dev)
import_static_library(dep::sepol ARCHIVE sepol HEADER sepol/sepol.h PACKAGE libsepol-dev)
import_static_library(dep::selinux ARCHIVE selinux HEADER selinux/selinux.h PACKAGE libselinux1-dev
  NEEDS dep::sepol dep::pcre2)
