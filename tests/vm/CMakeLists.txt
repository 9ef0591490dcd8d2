rc_test(vm
  SOURCES queue_test.cpp simulation.cpp simulator_test.cpp supervision_test.cpp
  LINKS rc::sim)
