rc_library(storage
  SOURCES
    boot_message.cpp
    checkpoints.cpp
    device_mapper.cpp
    file_encryption.cpp
    formatting.cpp
    fstab.cpp
    level.cpp
    mount_all.cpp
    mount_table.cpp
    mounting.cpp
    mtd.cpp
    shortfalls.cpp
    superblock.cpp
    swap.cpp
    vdc.cpp
  USES support property)
