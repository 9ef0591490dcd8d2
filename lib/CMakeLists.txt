# From the bottom layer up: a folder may use only those before it.
add_subdirectory(support)
add_subdirectory(property)
