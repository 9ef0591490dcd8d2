set(grammar ${PROJECT_SOURCE_DIR}/grammar/InitRc.g4)
set(generated ${PROJECT_BINARY_DIR}/generated)
add_custom_command(
  OUTPUT ${generated}/InitRcParser.cpp ${generated}/InitRcParser.h
         ${generated}/InitRcLexer.cpp ${generated}/InitRcLexer.h
  COMMAND ${ANTLR4_COMMAND} -Dlanguage=Cpp -package rc::grammar -no-listener -Werror
          -Xexact-output-dir -o ${generated} ${grammar}
  DEPENDS ${grammar} ${ANTLR4_GENERATOR}
  COMMENT "Generating the parser")

# A target of its own, so that our warnings do not apply to generated code.
add_library(rc_grammar OBJECT ${generated}/InitRcParser.cpp)
target_include_directories(rc_grammar SYSTEM PUBLIC ${generated})
target_include_directories(rc_grammar PRIVATE ${PROJECT_SOURCE_DIR}/lib)
target_compile_options(rc_grammar PRIVATE -fno-char8_t -w)
target_link_libraries(rc_grammar PUBLIC dep::antlr)

# Only the test that compares it with the scanner runs the generated lexer.
add_library(rc_grammar_lexer OBJECT EXCLUDE_FROM_ALL ${generated}/InitRcLexer.cpp)
target_include_directories(rc_grammar_lexer SYSTEM PUBLIC ${generated})
target_compile_options(rc_grammar_lexer PRIVATE -fno-char8_t -w -O0)
target_link_libraries(rc_grammar_lexer PUBLIC dep::antlr)
add_dependencies(rc_grammar_lexer rc_grammar)

rc_library(syntax
  SOURCES
    ast.cpp
    ast_builder.cpp
    parser.cpp
    scanner.cpp
    statements_json.cpp
    token_stream.cpp
  USES support
  LINKS rc_grammar dep::llvm)
