rc_library(sim
  SOURCES
    daemons.cpp
    loop_detector.cpp
    simulator.cpp
  USES support property language image bytecode vm)
