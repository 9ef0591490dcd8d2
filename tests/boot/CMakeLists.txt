# A static program that runs within test images, for what a shell cannot do.
add_executable(probe probe.cpp)
target_link_libraries(probe PRIVATE rc_options rc::property)
if(NOT INITRC_SANITIZE)
  target_link_options(probe PRIVATE -static)
endif()
set_target_properties(probe PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)

rc_test(boot
  SOURCES
    commands_test.cpp
    confinement_test.cpp
    lifecycle_test.cpp
    options_test.cpp
    properties_test.cpp
    qemu_test.cpp
    robustness_test.cpp
  RUNS rcc rcexec probe)
