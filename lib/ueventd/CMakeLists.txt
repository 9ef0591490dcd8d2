rc_library(ueventd
  SOURCES
    built_in_rules.cpp
    config.cpp
    daemons.cpp
    devices.cpp
    firmware.cpp
    manager.cpp
    modules.cpp
    names.cpp
    uevent.cpp
  USES support property language image selinux storage)
