foreach(name dispatch load)
  add_executable(${name}_bench ${name}_bench.cpp)
  target_link_libraries(${name}_bench PRIVATE rc_bench rc::sim)
endforeach()
