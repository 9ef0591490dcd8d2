rc_library(cgroups
  SOURCES hierarchies.cpp json_files.cpp release.cpp service_groups.cpp task_profiles.cpp
  USES support property language image
  LINKS dep::llvm)
