# From the bottom layer up: a folder may use only those before it.
add_subdirectory(support)
add_subdirectory(property)
add_subdirectory(syntax)
add_subdirectory(language)
add_subdirectory(image)
add_subdirectory(bytecode)
add_subdirectory(lint)
