rc_library(support
  SOURCES
    command_line.cpp
    descriptor_passing.cpp
    diagnostic.cpp
    diagnostic_text.cpp
    event_loop.cpp
    expected.cpp
    files.cpp
    heap.cpp
    json_reader.cpp
    output.cpp
    parallel.cpp
    source_file.cpp
    spelling.cpp
    subprocess.cpp
    text.cpp
    text_file.cpp
  LINKS dep::llvm)
target_link_libraries(rc_support PUBLIC tl::expected)
set_source_files_properties(command_line.cpp
  PROPERTIES COMPILE_DEFINITIONS RC_VERSION="${PROJECT_VERSION}")

rc_prefer_size(command_line.cpp output.cpp subprocess.cpp)
