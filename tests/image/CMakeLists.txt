rc_test(image SOURCES level_test.cpp property_files_test.cpp root_test.cpp LINKS rc::image)
