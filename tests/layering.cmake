# Fails if a file under LIB includes a header of a folder that its own folder does not declare.
# LAYERS is a list such as "support: syntax:support".

separate_arguments(LAYERS)
foreach(layer IN LISTS LAYERS)
  string(REGEX REPLACE "[:,]" ";" allowed ${layer})
  list(GET allowed 0 folder)
  file(GLOB_RECURSE files ${LIB}/${folder}/*.h ${LIB}/${folder}/*.cpp)
  foreach(file IN LISTS files)
    file(STRINGS ${file} includes REGEX "^#include \"[a-z]+/")
    foreach(line IN LISTS includes)
      string(REGEX REPLACE "^#include \"([a-z]+)/.*" "\\1" used "${line}")
      list(FIND allowed ${used} index)
      if(index EQUAL -1)
        message(SEND_ERROR "${file}: ${line}, but lib/${folder} does not use lib/${used}")
      endif()
    endforeach()
  endforeach()
endforeach()
