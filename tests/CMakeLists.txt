find_package(doctest REQUIRED)
include(${doctest_DIR}/doctest.cmake)
include(Emulation.cmake)

# Optimising the tests themselves would double the build and check nothing more.
add_compile_options(-O0)

add_subdirectory(harness)
add_subdirectory(support)
add_subdirectory(property)
add_subdirectory(syntax)
add_subdirectory(language)
add_subdirectory(image)
add_subdirectory(bytecode)
add_subdirectory(lint)
add_subdirectory(vm)
add_subdirectory(tools)
add_subdirectory(limits)
add_subdirectory(simulation)
add_subdirectory(boot)
add_subdirectory(android)
add_subdirectory(launcher)
add_subdirectory(framework)
add_subdirectory(fuzz)

get_property(layers GLOBAL PROPERTY RC_LAYERS)
list(JOIN layers " " layers)
add_test(NAME layering
  COMMAND ${CMAKE_COMMAND} -DLIB=${PROJECT_SOURCE_DIR}/lib -DLAYERS=${layers}
          -P ${CMAKE_CURRENT_SOURCE_DIR}/layering.cmake)
