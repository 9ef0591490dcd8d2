# What `cmake --install` and the packages hold. See docs/installing.md.

# Such programs are neither static nor meant to leave the build folder.
if(INITRC_SANITIZE)
  return()
endif()

include(GNUInstallDirs)
set(CMAKE_INSTALL_DEFAULT_COMPONENT_NAME main)

# Qt has an rcc too. Ours is always initrc-rcc, and that short name is a component of its own.
install(TARGETS rclint rcexec rczygote)
install(TARGETS rcc DESTINATION ${CMAKE_INSTALL_LIBEXECDIR}/initrc)
install(PROGRAMS ${PROJECT_SOURCE_DIR}/scripts/mkimage TYPE BIN RENAME initrc-mkimage)

file(RELATIVE_PATH rcc_from_bin
  ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBEXECDIR}/initrc/rcc)
foreach(name initrc-rcc rcc)
  file(CREATE_LINK ${rcc_from_bin} ${CMAKE_CURRENT_BINARY_DIR}/${name} SYMBOLIC)
endforeach()
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/initrc-rcc TYPE BIN)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/rcc TYPE BIN COMPONENT short-name)

install(DIRECTORY ${PROJECT_SOURCE_DIR}/include/initrc TYPE INCLUDE)
install(FILES ${PROJECT_SOURCE_DIR}/README.md TYPE DOC)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/docs ${PROJECT_SOURCE_DIR}/examples TYPE DOC
  REGEX "/examples/CMakeLists.txt$" EXCLUDE)

include(Manuals.cmake)
include(Packages.cmake)
