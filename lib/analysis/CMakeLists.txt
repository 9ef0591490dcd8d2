rc_library(analysis
  SOURCES
    account.cpp
    causes.cpp
    comparison.cpp
    inquiry.cpp
    reason.cpp
    recording.cpp
    restart_graph.cpp
    scripts.cpp
    timeline.cpp
    verdicts.cpp
    why.cpp
    word_index.cpp
  USES support property language image bytecode vm scenario sim
  LINKS dep::llvm)
