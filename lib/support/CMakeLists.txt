rc_library(support
  SOURCES
    event_loop.cpp
    expected.cpp
    files.cpp
    text.cpp
  LINKS dep::llvm)
target_link_libraries(rc_support PUBLIC tl::expected)
