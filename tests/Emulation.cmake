# Sets RC_TESTED_DIR, where the tests find the tools. In a cross build that is a folder of scripts
# that start each under the emulator. It has no kernel, so the tests that boot one are skipped.

set(RC_TESTED_DIR ${PROJECT_BINARY_DIR})
if(CMAKE_CROSSCOMPILING)
  string(APPEND RC_TESTED_DIR /emulated)
  foreach(tool rcc rcexec rclint rczygote)
    file(GENERATE OUTPUT ${RC_TESTED_DIR}/bin/${tool}
      CONTENT "#!/bin/sh\nexec ${CMAKE_CROSSCOMPILING_EMULATOR} -0 \"$0\" '$<TARGET_FILE:${tool}>' \"$@\"\n"
      FILE_PERMISSIONS OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE WORLD_READ
                       WORLD_EXECUTE)
  endforeach()
endif()
