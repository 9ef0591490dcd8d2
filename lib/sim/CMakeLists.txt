rc_library(sim
  SOURCES
    daemons.cpp
    hardware.cpp
    loop_detector.cpp
    revision.cpp
    simulator.cpp
    stand_in.cpp
    temporary_folder.cpp
    tree_image.cpp
  USES support property language image bytecode vm scenario storage
  LINKS dep::llvm)
