rc_test(limits
  SOURCES capped.cpp encodings_test.cpp inputs_test.cpp outputs_test.cpp stored_files_test.cpp
  LINKS rc::bytecode
  RUNS rcc rcexec rclint)
