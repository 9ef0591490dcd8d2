rc_plugin(heavy heavy.c)
rc_plugin(probe probe.c)
rc_plugin(stuck stuck.c)

rc_test(framework
  SOURCES
    fixture.cpp
    manifest_test.cpp
    registry_test.cpp
    request_test.cpp
    zygote_test.cpp
  LINKS rc::framework
  RUNS rczygote heavy probe stuck)
