rc_tool(rczygote SOURCES app_process.cpp main.cpp request.cpp service.cpp LINKS rc::framework)

# With every symbol bound at the start, no child of zygote has to bind one and copy a page for it.
target_link_options(rczygote PRIVATE -Wl,-z,now)

# It shares the C library with the plug-ins that it loads, so that one alone stays dynamic.
if(NOT INITRC_SANITIZE)
  target_link_options(rczygote PRIVATE -static-libstdc++ -static-libgcc)
endif()
