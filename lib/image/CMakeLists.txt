rc_library(image
  SOURCES
    blueprint.cpp
    bootloader_properties.cpp
    build_rules.cpp
    data_files.cpp
    declared_properties.cpp
    derived_properties.cpp
    device_tree.cpp
    file_contexts.cpp
    image.cpp
    inventory.cpp
    level.cpp
    makefile.cpp
    paths.cpp
    platform_facts.cpp
    policy.cpp
    property_files.cpp
    property_misreadings.cpp
    root.cpp
    tree_files.cpp
    tree_level.cpp
    variant.cpp
  USES support property language
  LINKS dep::llvm dep::re2)
