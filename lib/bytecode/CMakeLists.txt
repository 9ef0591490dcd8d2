rc_library(bytecode
  SOURCES
    compilation.cpp
    depfile.cpp
    image_walk.cpp
    library.cpp
    linker.cpp
    lowering.cpp
    program.cpp
    source_script.cpp
    verifier.cpp
  COLD
    disassembler.cpp
    inputs.cpp
    sources.cpp
  USES support property syntax language image
  LINKS dep::llvm dep::re2)
