rc_library(property
  SOURCES
    rules.cpp
  USES support)
