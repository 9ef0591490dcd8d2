# These install the build, and use what was installed as a user would.
if(INITRC_SANITIZE OR CMAKE_CROSSCOMPILING)
  return()
endif()

find_program(PYTHON python3 REQUIRED)
foreach(name configure docs jobs manuals packages)
  add_test(NAME install.${name} COMMAND ${PYTHON} -B ${CMAKE_CURRENT_SOURCE_DIR}/${name}_test.py -v)
  set_tests_properties(install.${name} PROPERTIES
    ENVIRONMENT BUILD=${PROJECT_BINARY_DIR} SKIP_REGULAR_EXPRESSION "\nOK \\(skipped=" TIMEOUT 600)
endforeach()

# Each of these writes the build folder's install_manifest.txt.
set_tests_properties(install.docs install.jobs install.manuals install.packages
  PROPERTIES RESOURCE_LOCK install_manifest)
