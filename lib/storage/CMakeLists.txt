rc_library(storage
  SOURCES fstab.cpp mount_table.cpp mounting.cpp superblock.cpp swap.cpp
  USES support property)
