rc_library(property
  SOURCES
    access.cpp
    area.cpp
    boot_settings.cpp
    client.cpp
    contexts.cpp
    persistent.cpp
    protocol.cpp
    rules.cpp
    server.cpp
    shared_areas.cpp
    toolbox.cpp
    trie_builder.cpp
    trie_reader.cpp
  USES support
  LINKS dep::protozero)

rc_prefer_size(boot_settings.cpp client.cpp persistent.cpp toolbox.cpp)
