rc_library(vm
  SOURCES
    action_queue.cpp
    interpreter.cpp
    machine.cpp
    properties.cpp
  COLD
    apex.cpp
    boot.cpp
    crashes.cpp
    data_encryption.cpp
    event_text.cpp
    outcome.cpp
    process_rules.cpp
    shutdown.cpp
    status.cpp
    supervisor.cpp
    wait_watch.cpp
  USES support property language image bytecode
  LINKS dep::llvm)
