rc_test(bytecode SOURCES linker_test.cpp program_test.cpp LINKS rc::bytecode)
