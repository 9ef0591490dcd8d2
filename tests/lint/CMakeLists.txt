rc_test(lint
  SOURCES
    ci_test.cpp
    fixtures.cpp
    project_test.cpp
    readers_test.cpp
    rules_test.cpp
    unsupported_test.cpp
  LINKS rc::lint dep::llvm
  RUNS rclint)
