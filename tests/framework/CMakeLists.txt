rc_plugin(heavy heavy.c)
rc_plugin(witness witness.c)
rc_plugin(stuck stuck.c)

rc_test(framework
  SOURCES
    boot_test.cpp
    device.cpp
    fixture.cpp
    manifest_test.cpp
    registry_test.cpp
    request_test.cpp
    system_server_test.cpp
    zygote_test.cpp
  LINKS rc::framework
  RUNS demo rczygote heavy stuck witness)
