rc_test(vm
  SOURCES old_levels_test.cpp queue_test.cpp simulation.cpp simulator_test.cpp supervision_test.cpp
  LINKS rc::sim)
