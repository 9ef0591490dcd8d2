rc_library(linux
  SOURCES
    child.cpp
    children.cpp
    commands.cpp
    file_commands.cpp
    first_stage.cpp
    init.cpp
    init_arguments.cpp
    invocation.cpp
    kernel.cpp
    keychords.cpp
    log.cpp
    mounts.cpp
    power.cpp
    privileges.cpp
    process.cpp
    sandbox.cpp
    sandbox_consoles.cpp
    sandbox_ids.cpp
    sandbox_keeper.cpp
    sandbox_root.cpp
    signals.cpp
    sink.cpp
    sockets.cpp
    status_socket.cpp
  USES support property language image vm scenario
  LINKS dep::cap dep::llvm)
