# Two headers of the older libraries are not valid C++20. GCC lets that pass, and clang and clang-tidy do
# not. Mended copies are made in the build folder, and are found first.

set(mended ${PROJECT_BINARY_DIR}/mended)

function(use_mended_header target name text)
  file(WRITE ${mended}/${name}.new "${text}")
  file(COPY_FILE ${mended}/${name}.new ${mended}/${name} ONLY_IF_DIFFERENT)
  target_include_directories(${target} SYSTEM BEFORE INTERFACE ${mended})
endfunction()

# ANTLR 4.9: a header that nothing here needs calls a deleted constructor.
file(READ ${dep__antlr_HEADERS}/antlr4-runtime.h text)
string(REPLACE "#include \"misc/InterpreterDataReader.h\"" "" text "${text}")
use_mended_header(dep::antlr antlr4-runtime.h "${text}")

# LLVM 14: json::Array uses a vector of Value before Value is complete. As in later versions, the
# bodies of its functions have to come after that.
file(READ ${dep__llvm_HEADERS}/llvm/Support/JSON.h text)
string(REGEX MATCH "\n  Value &operator\\[\\]\\(size_t I\\) {.*L\\.V == R\\.V; }" members "${text}")
if(members)
  set(function "\n  ([A-Za-z_ ]+[ &*])([]a-z_[]+)(\\([^)]*\\)[ a-z]*) ({[^}]*})")
  set(equality "bool operator==(const Array &L, const Array &R)")

  string(REGEX REPLACE "${function}" "\n  inline \\1\\2\\3;" declarations "${members}")
  string(REPLACE "friend ${equality} { return L.V == R.V; }" "friend inline ${equality};"
         declarations "${declarations}")

  string(REGEX REPLACE "\n  (template|friend) [^}]*}" "" definitions "${members}")
  string(REGEX REPLACE "${function}" "\nauto Array::\\2\\3 -> \\1\\4" definitions "${definitions}")
  string(APPEND definitions "\n${equality} { return L.V == R.V; }\n")

  set(after_value "inline bool operator!=(const Value &L")
  string(REPLACE "${members}" "${declarations}" text "${text}")
  string(REPLACE "${after_value}" "${definitions}${after_value}" text "${text}")
  use_mended_header(dep::llvm llvm/Support/JSON.h "${text}")
else()
  file(REMOVE ${mended}/llvm/Support/JSON.h)
endif()
