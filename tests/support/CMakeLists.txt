rc_test(support SOURCES event_loop_test.cpp files_test.cpp text_test.cpp)
