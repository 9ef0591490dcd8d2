include_directories(${CMAKE_CURRENT_SOURCE_DIR})

rc_tool(rcc SOURCES rcc/main.cpp LINKS rc::bytecode dep::llvm)
rc_tool(rclint SOURCES rclint/main.cpp LINKS rc::lint dep::llvm)
rc_tool(rcexec
  SOURCES rcexec/boots.cpp rcexec/main.cpp rcexec/request.cpp rcexec/session.cpp
          rcexec/stage.cpp
  LINKS rc::linux rc::report dep::llvm)
rc_prefer_size(rcexec)

# As PID 1, rcexec runs before any library can be counted on. The others are static so that a copy
# runs on any Linux. ASan cannot link statically.
if(NOT INITRC_SANITIZE)
  foreach(tool rcc rclint rcexec)
    target_sources(${tool} PRIVATE common/no_terminal_database.cpp common/no_user_database.cpp)
    target_link_options(${tool} PRIVATE -static -Wl,--wrap=getpwnam,--wrap=getpwuid
      -Wl,--wrap=getpwnam_r,--wrap=getpwuid_r,--wrap=getgrnam_r,--wrap=getgrouplist
      -Wl,--wrap=setupterm,--wrap=tigetnum,--wrap=set_curterm,--wrap=del_curterm)
  endforeach()
endif()

add_subdirectory(rczygote)
