rc_library(image
  SOURCES
    derived_properties.cpp
    image.cpp
    property_files.cpp
    root.cpp
  USES support property language)
