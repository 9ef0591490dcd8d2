set(embedded)
foreach(asset page.html page.css page.js)
  add_custom_command(OUTPUT ${asset}.inc DEPENDS ${asset} embed.cmake
    COMMAND ${CMAKE_COMMAND} -DFROM=${CMAKE_CURRENT_SOURCE_DIR}/${asset} -DTO=${asset}.inc
            -P ${CMAKE_CURRENT_SOURCE_DIR}/embed.cmake)
  list(APPEND embedded ${asset}.inc)
endforeach()

rc_library(report
  SOURCES
    graphviz.cpp
    junit.cpp
    page.cpp
    perfetto.cpp
    ${embedded}
  USES support language analysis
  LINKS dep::llvm)
target_include_directories(rc_report PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
