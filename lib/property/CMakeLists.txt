rc_library(property
  SOURCES
    area.cpp
    client.cpp
    protocol.cpp
    rules.cpp
    trie_reader.cpp
  USES support)
