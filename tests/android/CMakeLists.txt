# A static program that stands in for vold within test images.
add_executable(disk_tool disk_tool.cpp)
target_link_libraries(disk_tool PRIVATE rc_options rc::storage)
if(NOT INITRC_SANITIZE)
  target_link_options(disk_tool PRIVATE -static)
endif()
set_target_properties(disk_tool PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)

rc_test(android
  SOURCES
    apex_test.cpp
    cgroups_test.cpp
    old_ramdisk_test.cpp
    selinux_test.cpp
    storage_rules_test.cpp
    storage_test.cpp
    ueventd_test.cpp
    userdata_test.cpp
    userland_test.cpp
  LINKS rc::cgroups rc::linux rc::selinux rc::storage rc::ueventd rc::vm
  RUNS disk_tool rcc rcexec)
