# The header that plug-ins are built against.
add_library(rc_plugin INTERFACE)
add_library(rc::plugin ALIAS rc_plugin)
target_include_directories(rc_plugin INTERFACE ${PROJECT_SOURCE_DIR}/include)

# rc_plugin(NAME SOURCE) declares a service or an app as build/plugins/libNAME.so.
function(rc_plugin name source)
  add_library(${name} MODULE ${source})
  target_link_libraries(${name} PRIVATE rc::plugin)
  target_compile_options(${name} PRIVATE -Wall -Wextra $<$<BOOL:${INITRC_WERROR}>:-Werror>)
  set_target_properties(${name} PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/plugins)
endfunction()

rc_library(framework
  SOURCES
    acceptor.cpp
    app.cpp
    config.cpp
    host.cpp
    ids.cpp
    library.cpp
    message.cpp
    preload.cpp
    process_title.cpp
    registry/publication.cpp
    registry/registry.cpp
    registry/servicemanager.cpp
    runtime.cpp
    server/activity_service.cpp
    server/activity_thread.cpp
    server/app_launcher.cpp
    server/manifest.cpp
    server/package_service.cpp
    server/packages.cpp
    server/plugin_service.cpp
    server/power_service.cpp
    server/system_server.cpp
    server/watchdog.cpp
    sockets.cpp
    zygote/client.cpp
    zygote/request.cpp
    zygote/spawner.cpp
    zygote/specialise.cpp
    zygote/wire.cpp
    zygote/zygote.cpp
  USES support property
  LINKS dep::cap Threads::Threads ${CMAKE_DL_LIBS})
target_link_libraries(rc_framework PUBLIC rc::plugin)
