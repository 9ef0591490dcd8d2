rc_library(scenario
  SOURCES
    director.cpp
    reader.cpp
    scenario.cpp
  USES support property syntax language bytecode vm)
