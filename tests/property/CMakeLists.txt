rc_test(property
  SOURCES
    access_test.cpp
    areas_test.cpp
    bionic_test.cpp
    boot_settings_test.cpp
    contexts_test.cpp
    fixtures.cpp
    generations_test.cpp
    persistent_test.cpp
    relabel_queue_test.cpp
    server_test.cpp
    toolbox_test.cpp
    userlands_test.cpp
  LINKS rc::linux rc::property
  RUNS rcc rcexec)
