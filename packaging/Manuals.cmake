# Man pages and shell completion. They are made from each program's --help, so they cannot drift.

if(CMAKE_CROSSCOMPILING AND NOT CMAKE_CROSSCOMPILING_EMULATOR)
  message(WARNING "Without CMAKE_CROSSCOMPILING_EMULATOR there are no man pages or completions.")
  return()
endif()

find_program(PYTHON python3 REQUIRED)
file(GLOB generator ${CMAKE_CURRENT_SOURCE_DIR}/describe/*.py)
add_custom_target(manuals ALL)

# Describes `program`, a target or a script, under the `name` that it is installed as.
function(rc_manual name program component)
  cmake_path(GET program FILENAME page)
  set(page ${CMAKE_CURRENT_SOURCE_DIR}/man/${page}.1.in)
  set(command ${program})
  if(TARGET ${program})
    set(command ${CMAKE_CROSSCOMPILING_EMULATOR} $<TARGET_FILE:${program}>)
  endif()
  set(man ${CMAKE_CURRENT_BINARY_DIR}/man/${name}.1)
  set(bash ${CMAKE_CURRENT_BINARY_DIR}/bash/${name})
  set(zsh ${CMAKE_CURRENT_BINARY_DIR}/zsh/_${name})

  add_custom_command(OUTPUT ${man} ${bash} ${zsh}
    COMMAND ${PYTHON} -B ${CMAKE_CURRENT_SOURCE_DIR}/describe/describe.py --name ${name}
            --version ${PROJECT_VERSION} --template ${page} --man ${man} --bash ${bash} --zsh ${zsh}
            -- ${command}
    DEPENDS ${program} ${page} ${generator}
    COMMENT "Describing ${name}"
    VERBATIM)
  target_sources(manuals PRIVATE ${man})

  set(data ${CMAKE_INSTALL_DATADIR})
  install(FILES ${man} DESTINATION ${CMAKE_INSTALL_MANDIR}/man1 COMPONENT ${component})
  install(FILES ${bash} DESTINATION ${data}/bash-completion/completions COMPONENT ${component})
  install(FILES ${zsh} DESTINATION ${data}/zsh/site-functions COMPONENT ${component})
endfunction()

rc_manual(rclint rclint main)
rc_manual(rcexec rcexec main)
rc_manual(rczygote rczygote main)
rc_manual(initrc-mkimage ${PROJECT_SOURCE_DIR}/scripts/mkimage main)
rc_manual(initrc-rcc rcc main)
rc_manual(rcc rcc short-name)
