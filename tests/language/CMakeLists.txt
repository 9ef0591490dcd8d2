rc_test(language SOURCES checker_test.cpp decode_test.cpp expansion_test.cpp LINKS rc::language)
