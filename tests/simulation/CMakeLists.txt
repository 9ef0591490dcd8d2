# These judge rcexec from outside, with readers of scripts and traces that share none of its code.
find_program(PYTHON python3 REQUIRED)
foreach(name corpus differential exports inputs page scenario why)
  add_test(NAME simulation.${name} COMMAND ${PYTHON} -B ${CMAKE_CURRENT_SOURCE_DIR}/${name}_test.py)
  set_tests_properties(simulation.${name} PROPERTIES
    ENVIRONMENT RCEXEC=${RC_TESTED_DIR}/bin/rcexec SKIP_RETURN_CODE 77 TIMEOUT 600)
endforeach()
