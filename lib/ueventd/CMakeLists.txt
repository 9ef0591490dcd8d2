rc_library(ueventd
  SOURCES
    config.cpp
    daemons.cpp
    devices.cpp
    firmware.cpp
    modules.cpp
    names.cpp
    uevent.cpp
  USES support property language image selinux storage)
