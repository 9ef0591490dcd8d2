rc_library(bytecode
  SOURCES
    compilation.cpp
    depfile.cpp
    disassembler.cpp
    image_walk.cpp
    inputs.cpp
    library.cpp
    linker.cpp
    lowering.cpp
    program.cpp
    source_script.cpp
    sources.cpp
    verifier.cpp
  USES support property syntax language image
  LINKS dep::llvm dep::re2)

rc_prefer_size(disassembler.cpp inputs.cpp sources.cpp)
