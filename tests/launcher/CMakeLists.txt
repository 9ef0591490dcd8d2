# Boots the Android images under INITRC_GUESTS, which are no part of the project.
if(INITRC_SANITIZE OR CMAKE_CROSSCOMPILING)
  return()
endif()

find_program(PYTHON python3 REQUIRED)
add_test(NAME launcher COMMAND ${PYTHON} -B ${CMAKE_CURRENT_SOURCE_DIR}/launcher_test.py)
# It runs alone because Android's watchdogs take a starved guest for a hung one.
set_tests_properties(launcher PROPERTIES SKIP_RETURN_CODE 77 TIMEOUT 3600 RUN_SERIAL ON)
