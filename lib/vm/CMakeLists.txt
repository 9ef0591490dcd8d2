rc_library(vm
  SOURCES
    action_queue.cpp
    apex.cpp
    boot.cpp
    event_text.cpp
    interpreter.cpp
    machine.cpp
    outcome.cpp
    properties.cpp
    shutdown.cpp
    status.cpp
    supervisor.cpp
    wait_watch.cpp
  USES support property language image bytecode
  LINKS dep::llvm)

rc_prefer_size(apex.cpp boot.cpp event_text.cpp outcome.cpp shutdown.cpp status.cpp
  supervisor.cpp wait_watch.cpp)
