rc_test(image SOURCES property_files_test.cpp root_test.cpp LINKS rc::image)
