rc_library(support
  SOURCES
    descriptor_passing.cpp
    diagnostic.cpp
    diagnostic_text.cpp
    event_loop.cpp
    expected.cpp
    files.cpp
    heap.cpp
    json_reader.cpp
    parallel.cpp
    source_file.cpp
    spelling.cpp
    text.cpp
    text_file.cpp
  COLD
    command_line.cpp
    kernel_log.cpp
    output.cpp
    subprocess.cpp
  LINKS dep::llvm)
target_link_libraries(rc_support PUBLIC tl::expected)
