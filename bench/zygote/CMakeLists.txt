# The same app twice: as a library for zygote, and as a program for exec.
rc_plugin(stamp_app stamp_app.c)
add_executable(stamp_program stamp_app.c)
target_compile_definitions(stamp_program PRIVATE AS_PROGRAM)
target_link_libraries(stamp_program PRIVATE rc::plugin)

add_executable(zygote_bench zygote_bench.cpp)
target_link_libraries(zygote_bench PRIVATE rc_bench rc::framework)
target_compile_definitions(zygote_bench PRIVATE
  RCZYGOTE="$<TARGET_FILE:rczygote>"
  STAMP_APP="$<TARGET_FILE:stamp_app>"
  STAMP_PROGRAM="$<TARGET_FILE:stamp_program>")
add_dependencies(zygote_bench rczygote stamp_app stamp_program)
