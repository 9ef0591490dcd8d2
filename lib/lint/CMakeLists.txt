rc_library(lint
  SOURCES
    engine.cpp
    formats.cpp
    operand_check.cpp
    project.cpp
  USES support property syntax language image bytecode
  LINKS dep::llvm)
