# Lays out the demo image in OUT from IMAGE, the programs BUSYBOX, RCEXEC and RCZYGOTE, and PLUGINS.

cmake_minimum_required(VERSION 3.25)

# Modes are set here, since every uid has to read the image whatever the builder's umask is.
set(readable OWNER_READ OWNER_WRITE GROUP_READ WORLD_READ)
set(runnable ${readable} OWNER_EXECUTE GROUP_EXECUTE WORLD_EXECUTE)
set(root ${OUT}.new)

function(add_file source path)
  cmake_path(GET path PARENT_PATH folder)
  file(MAKE_DIRECTORY ${root}/${folder})
  file(COPY_FILE ${source} ${root}/${path})
  file(CHMOD ${root}/${path} PERMISSIONS ${ARGN})
endfunction()

function(add_program source name)
  add_file(${source} system/bin/${name} ${runnable})
  foreach(alias IN LISTS ARGN)
    file(CREATE_LINK ${name} ${root}/system/bin/${alias} SYMBOLIC)
  endforeach()
endfunction()

file(REMOVE_RECURSE ${root})
file(MAKE_DIRECTORY ${root}/data ${root}/dev ${root}/proc ${root}/sys)
file(GLOB_RECURSE files RELATIVE ${IMAGE} ${IMAGE}/*)
foreach(file IN LISTS files)
  add_file(${IMAGE}/${file} ${file} ${readable})
endforeach()

execute_process(COMMAND ${BUSYBOX} --list OUTPUT_VARIABLE applets COMMAND_ERROR_IS_FATAL ANY)
string(REGEX MATCHALL "[a-z][^\n]*" applets "${applets}")
list(REMOVE_ITEM applets busybox init)
add_program(${BUSYBOX} busybox ${applets})
add_program(${RCEXEC} rcexec getprop setprop start stop)
add_program(${RCZYGOTE} rczygote app_process app_process32 app_process64 service servicemanager)

foreach(plugin IN LISTS PLUGINS)
  cmake_path(GET plugin FILENAME name)
  add_file(${plugin} system/lib64/${name} ${readable})
endforeach()

# The loader and the C and C++ libraries go where the loader looks for them, as on this machine.
execute_process(COMMAND ldd ${RCZYGOTE} OUTPUT_VARIABLE needs COMMAND_ERROR_IS_FATAL ANY)
string(REGEX MATCHALL "/[^ \t\n]+" libraries "${needs}")
foreach(library IN LISTS libraries)
  add_file(${library} ${library} ${runnable})
endforeach()

file(GLOB_RECURSE everything LIST_DIRECTORIES true ${root}/*)
foreach(path IN LISTS root everything)
  if(IS_DIRECTORY ${path})
    file(CHMOD ${path} PERMISSIONS ${runnable})
  endif()
endforeach()

file(REMOVE_RECURSE ${OUT})
file(RENAME ${root} ${OUT})
