include_directories(${CMAKE_CURRENT_SOURCE_DIR})

rc_tool(rcc SOURCES rcc/main.cpp LINKS rc::bytecode dep::llvm)
rc_tool(rclint SOURCES rclint/main.cpp LINKS rc::lint dep::llvm)
