# LLVM's Support library, as dep::llvm. LLVM's own CMake files would bring in shared libraries.

set(oldest_llvm 14)
set(newest_llvm 19)

# The distribution's default comes first, and then the newest that is known to work.
set(llvm_places)
foreach(major RANGE ${oldest_llvm} ${newest_llvm})
  list(PREPEND llvm_places /usr/lib/llvm-${major})
endforeach()
execute_process(COMMAND llvm-config --prefix
  OUTPUT_VARIABLE default_llvm OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
find_path(LLVM_ROOT include/llvm/Config/llvm-config.h HINTS ${default_llvm} ${llvm_places}
  PATHS /usr DOC "Where LLVM's lib/ and include/ are")

set(llvm_config ${LLVM_ROOT}/include/llvm/Config/llvm-config.h)
set(llvm_advice "On Debian, install llvm-dev. To choose one, pass -DLLVM_ROOT=FOLDER, which has \
lib/libLLVMSupport.a and include/llvm.")
if(NOT LLVM_ROOT)
  message(FATAL_ERROR "LLVM is missing. ${llvm_advice}")
elseif(NOT EXISTS ${llvm_config})
  message(FATAL_ERROR "There is no LLVM in ${LLVM_ROOT}. ${llvm_advice}")
endif()
file(STRINGS ${llvm_config} llvm_major REGEX "^#define LLVM_VERSION_MAJOR ")
string(REGEX MATCH "[0-9]+" llvm_major "${llvm_major}")
if(llvm_major LESS oldest_llvm)
  message(FATAL_ERROR "${LLVM_ROOT} has LLVM ${llvm_major}, and ${oldest_llvm} or later is needed. "
                      "${llvm_advice}")
elseif(llvm_major GREATER newest_llvm)
  message(WARNING "LLVM ${llvm_major} has not been tried; ${oldest_llvm} to ${newest_llvm} have. "
                  "${llvm_advice}")
endif()
message(STATUS "LLVM ${llvm_major}: ${LLVM_ROOT}")

import_static_library(dep::z ARCHIVE z HEADER zlib.h PACKAGE zlib1g-dev)
import_static_library(dep::tinfo ARCHIVE tinfo HEADER term.h PACKAGE libncurses-dev)
import_static_library(dep::llvm_demangle ARCHIVE LLVMDemangle HEADER llvm/Demangle/Demangle.h
  PACKAGE llvm-dev ROOT ${LLVM_ROOT})
import_static_library(dep::llvm ARCHIVE LLVMSupport HEADER llvm/Support/JSON.h
  PACKAGE llvm-dev ROOT ${LLVM_ROOT} NEEDS dep::llvm_demangle dep::tinfo dep::z Threads::Threads)
