# build/demo: the files of image/, with the programs and libraries that they name.

# It takes this machine's busybox and libraries.
if(CMAKE_CROSSCOMPILING)
  return()
endif()

find_program(BUSYBOX busybox)
if(NOT BUSYBOX)
  message(FATAL_ERROR "busybox is missing. On Debian it is in busybox-static.")
endif()

rc_plugin(demo_apps apps.c)
rc_plugin(demo_counter counter.c)

file(GLOB_RECURSE image_files CONFIGURE_DEPENDS image/*)
set(plugins $<TARGET_FILE:boot_timer> $<TARGET_FILE:demo_apps> $<TARGET_FILE:demo_counter>)
add_custom_command(OUTPUT ${PROJECT_BINARY_DIR}/demo/system/bin/rczygote
  COMMAND ${CMAKE_COMMAND}
    -DIMAGE=${CMAKE_CURRENT_SOURCE_DIR}/image -DOUT=${PROJECT_BINARY_DIR}/demo
    -DBUSYBOX=${BUSYBOX} -DRCEXEC=$<TARGET_FILE:rcexec> -DRCZYGOTE=$<TARGET_FILE:rczygote>
    "-DPLUGINS=${plugins}" -P ${CMAKE_CURRENT_SOURCE_DIR}/assemble.cmake
  DEPENDS assemble.cmake ${image_files} rcexec rczygote boot_timer demo_apps demo_counter
  COMMENT "Assembling the demo image"
  VERBATIM)
add_custom_target(demo ALL DEPENDS ${PROJECT_BINARY_DIR}/demo/system/bin/rczygote)
