rc_library(property
  SOURCES
    access.cpp
    area.cpp
    area_file.cpp
    contexts.cpp
    flat_area.cpp
    generation.cpp
    protocol.cpp
    rules.cpp
    server.cpp
    shared_areas.cpp
    trie_builder.cpp
    trie_reader.cpp
  COLD
    boot_settings.cpp
    client.cpp
    contexts_files.cpp
    control.cpp
    persistent.cpp
    persistent_files.cpp
    toolbox.cpp
  USES support
  LINKS dep::protozero)
