# CPack reads this before it makes each package.
if(NOT CPACK_GENERATOR STREQUAL DEB)
  return()
endif()

# Only the component `main`: Debian's qtchooser owns /usr/bin/rcc.
list(TRANSFORM CPACK_INSTALL_CMAKE_PROJECTS REPLACE "^ALL$" main)
list(PREPEND CPACK_PRE_BUILD_SCRIPTS ${CMAKE_CURRENT_LIST_DIR}/debian_layout.cmake)

set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "busybox-static, cpio, uidmap")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "git, graphviz")
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION "\
rclint finds the mistakes in init.rc scripts, initrc-rcc compiles them, and
rcexec runs them: simulated, in a sandbox, or as the PID 1 of a test image.
rczygote stands in for zygote and system_server there.")
