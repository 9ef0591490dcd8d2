rc_library(storage
  SOURCES fstab.cpp mounting.cpp swap.cpp
  USES support property)
