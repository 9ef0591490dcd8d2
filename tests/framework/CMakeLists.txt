if(CMAKE_CROSSCOMPILING)
  add_test(NAME framework COMMAND sh -c "echo skipped: a cross build has no demo image; exit 77")
  set_tests_properties(framework PROPERTIES SKIP_RETURN_CODE 77)
  return()
endif()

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
