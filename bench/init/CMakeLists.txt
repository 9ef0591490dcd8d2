# Both run in a guest that has none of this machine's libraries.
add_executable(init_driver driver.cpp)
target_link_libraries(init_driver PRIVATE rc_bench rc::property)
add_executable(init_idler idler.c)
foreach(program init_driver init_idler)
  target_link_options(${program} PRIVATE -static)
endforeach()
