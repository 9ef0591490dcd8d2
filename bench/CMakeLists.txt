set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bench)

add_library(rc_bench INTERFACE)
target_include_directories(rc_bench INTERFACE ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(rc_bench INTERFACE rc_options rc::support)

if(NOT INITRC_SANITIZE)
  add_subdirectory(init)
endif()
add_subdirectory(vm)
add_subdirectory(zygote)
