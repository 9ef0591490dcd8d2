rc_test(tools SOURCES rcc_test.cpp rcexec_test.cpp RUNS rcc rcexec rclint)
