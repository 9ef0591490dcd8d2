rc_test(syntax SOURCES parser_test.cpp scanner_test.cpp LINKS rc::syntax rc_grammar_lexer)
