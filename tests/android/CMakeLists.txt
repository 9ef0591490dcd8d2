rc_test(android
  SOURCES
    apex_test.cpp
    cgroups_test.cpp
    selinux_test.cpp
    storage_test.cpp
    ueventd_test.cpp
    userland_test.cpp
  LINKS rc::cgroups rc::selinux rc::storage rc::ueventd rc::vm
  RUNS rcc rcexec)
