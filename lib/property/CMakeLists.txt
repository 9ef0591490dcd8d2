rc_library(property
  SOURCES
    access.cpp
    area.cpp
    contexts.cpp
    protocol.cpp
    rules.cpp
    server.cpp
    shared_areas.cpp
    trie_builder.cpp
    trie_reader.cpp
  COLD
    boot_settings.cpp
    client.cpp
    persistent.cpp
    toolbox.cpp
  USES support
  LINKS dep::protozero)
