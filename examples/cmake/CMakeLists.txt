# Checks and compiles the init scripts of image/ in a build, with an installed initrc.
cmake_minimum_required(VERSION 3.21)
project(my_image LANGUAGES NONE)

find_program(RCLINT rclint REQUIRED)
find_program(RCC initrc-rcc REQUIRED) # Plain rcc may be Qt's.
set(image ${CMAKE_CURRENT_SOURCE_DIR}/image)

# Any file of the image can bear on a finding, so this runs in every build.
add_custom_target(lint COMMAND ${RCLINT} --quiet ${image} VERBATIM)

# The depfile has it compiled again when a script changes, appears or goes.
set(program ${CMAKE_CURRENT_BINARY_DIR}/init.rcb)
add_custom_command(OUTPUT ${program}
  COMMAND ${RCC} --root ${image} -o ${program} --depfile ${program}.d
  DEPENDS ${RCC}
  DEPFILE ${program}.d
  VERBATIM)
add_custom_target(program ALL DEPENDS ${program})
add_dependencies(program lint)
