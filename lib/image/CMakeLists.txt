rc_library(image
  SOURCES
    declared_properties.cpp
    derived_properties.cpp
    image.cpp
    property_files.cpp
    root.cpp
  USES support property language)
